#!/usr/bin/env node
require("../dist/jsontool.js");

// Lists the packages that the build has bundled. They are no dependencies of the package, so npm cannot list them.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

function noticeOf(folder) {
  const { name, version, license } = manifestIn(folder);
  const files = readdirSync(folder).filter((entry) => /^(licen[cs]e|third.party.notices)/i.test(entry));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  return `${name} ${version} (${license})\n\n${texts.join("\n\n")}\n`;
}

function componentOf(folder, type) {
  const { name, version, license } = manifestIn(folder);
  const purl = `pkg:npm/${name.replace("@", "%40")}@${version}`;
  return { type, "bom-ref": purl, name, version, purl, licenses: [{ expression: license }] };
}

/** It has no date and no serial number, so that the same source builds the same package. */
function billOfMaterials(folders) {
  const program = componentOf(".", "application");
  // One version of a package may lie in several folders.
  const libraries = new Map(folders.map((folder) => componentOf(folder, "library")).map((each) => [each.purl, each]));
  return {
    bomFormat: "CycloneDX",
    specVersion: "1.5",
    version: 1,
    metadata: { component: program },
    components: [...libraries.values()],
    dependencies: [{ ref: program.purl, dependsOn: [...libraries.keys()] }],
  };
}

export function listBundled(packageFolders) {
  const folders = [...new Set(packageFolders)].sort();
  writeFileSync("dist/vendor/LICENSES.txt", folders.map(noticeOf).join(`\n${"-".repeat(80)}\n\n`));
  writeFileSync("dist/jsontool.cdx.json", `${JSON.stringify(billOfMaterials(folders), null, 2)}\n`);
}

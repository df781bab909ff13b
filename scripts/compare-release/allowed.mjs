// The differences from the release that are meant: one entry for each point that the contract marks as a correction.
// `excuses` gets the case (see cases.mjs), both results (see execute.mjs), the parts that differ (differences.mjs),
// and `rerun`, which runs the release on the case with some of its members replaced.
// Keep it narrow: whatever it excuses is no longer tested here.

export const ALLOWED = [];

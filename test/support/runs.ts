/** The share of its inputs that a property is tried on. CI takes all, and a number above 1 takes more. */
const SHARE = Number(process.env.SHARE ?? 0.25);

export const runs = (inCi) => Math.ceil(Math.max(inCi * SHARE, Math.min(inCi, 10)));

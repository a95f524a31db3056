export const LIMITS = { high: 10 };
export const double = (n) => n * 2;
let calls = 0;
export const tally = () => ++calls;

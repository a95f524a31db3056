export { percentileCont, percentileDisc } from "./percentiles.js";

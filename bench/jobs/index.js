import { sqlJobs } from "./sql.js";
import { startUpJobs } from "./start-up.js";
import { userCodeJobs } from "./user-code.js";

/**
 * A job has the files that it needs, and for each engine a set-up that gives its queries: functions that give rows.
 * A target is the most that flintset's time may be, as a multiple of another engine's.
 */
export const JOBS = { ...userCodeJobs, ...sqlJobs, ...startUpJobs };

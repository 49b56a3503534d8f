export const EXIT = {
  done: 0,
  error: 1,
  /** With `--detailed-exitcode`. */
  changes: 2,
  /** By a guard, a failed policy test or a stale plan. */
  stopped: 3,
} as const;

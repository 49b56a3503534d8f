import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

// The vendors' manuals and API descriptions are theirs, so they live outside the repository.
const folder =
  process.env.GRANTLINE_VENDOR_REFERENCES ??
  fileURLToPath(new URL('../../../shared/vendors', import.meta.url));

export const referencePath = (...parts) => join(folder, ...parts);

export const hasReferences = existsSync(folder);

/** Like `describe`, but skips, saying why, where the references are absent. */
export function describeWithReferences(name, suite) {
  if (hasReferences) return describe(name, suite);
  return it.skip(`${name}: needs the vendors' references in GRANTLINE_VENDOR_REFERENCES`);
}

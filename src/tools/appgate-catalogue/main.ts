import { readFileSync, writeFileSync } from 'node:fs';
import { generate, outputFolder } from './generate.js';

const [folder] = process.argv.slice(2);

if (folder) {
  for (const [name, code] of Object.entries(generate(folder))) {
    writeFileSync(new URL(name, outputFolder), code);
    console.log(`Wrote ${name}`);
  }
  // Loaded only now, as it reads the catalogue that was just written.
  const { docsPage, withKindsTable } = await import('./kinds-table.js');
  writeFileSync(docsPage, withKindsTable(readFileSync(docsPage, 'utf8')));
  console.log('Wrote the table of kinds');
} else {
  console.error('Usage: npx jiti src/tools/appgate-catalogue/main.ts OPENAPI_FOLDER');
  process.exitCode = 1;
}

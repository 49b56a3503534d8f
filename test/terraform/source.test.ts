import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { apply, applySaved, plan, Project, savePlan, validate } from '../../src/index.js';
import { Entitlement } from '../../src/providers/appgate/constructs.js';
import { Contact, Tapkey, Grant } from '../../src/providers/tapkey/constructs.js';
import { AccessStack } from '../../src/terraform/index.js';
import { entitlement, inGroup, open, tcp } from '../providers/appgate/fixture.js';
import { ADA, CONNECTION, openOffice } from '../providers/tapkey/office.js';
import { folderWith, grantline, ROOT } from '../support/binary.js';
import { expectSuccess, impactIn } from '../support/world.js';
import { connection, network, synthesize } from './support.js';

const plain = () => synthesize(({ project }) => network(project));

const PROGRAM = `
import { Project, Role } from 'grantline';
import { Appgate, Entitlement, Policy } from 'grantline/appgate';
import { AccessStack } from 'grantline/terraform';
import { App } from ${JSON.stringify(join(ROOT, 'node_modules/cdktf/lib/index.js'))};

const app = new App();
const project = new Project(new AccessStack(app, 'access'), 'acme');
const vpn = new Appgate(project, 'vpn', { connection: ${JSON.stringify(connection)} });
new Entitlement(vpn, 'Git', ${JSON.stringify(entitlement('10.1.0.7', 22, { site: 'Default Site' }))});
new Policy(vpn, 'DBAs', { expression: { file: 'dba.js' }, entitlements: ['Git'] });
new Role(project, 'staff', { members: [{ file: 'staff.csv' }] }).grant(vpn, { entitlements: ['Git'] });
app.synth();`;

it('plans a stack as it plans its program, with the included files gone', async () => {
  const world = await open();
  const cwd = folderWith({
    'policy/main.ts': PROGRAM,
    'policy/dba.js': inGroup('dba'),
    'policy/staff.csv': 'email\nbob@example.com\n',
  });
  const planOf = async (source) => {
    const run = await grantline(['plan', source, '--format', 'json'], {
      cwd,
      env: world.environment,
    });
    expect(run.status, run.stderr).toBe(0);
    return { ...JSON.parse(run.stdout), plannedAt: undefined };
  };

  const fromProgram = await planOf('policy/main.ts');
  expect(fromProgram.changes.map(({ place }) => place.file)).toEqual(
    Array(3).fill('policy/main.ts'),
  );
  expect(impactIn(fromProgram)).toContain('gained ada tcp 10.1.0.7:22');
  rmSync(join(cwd, 'policy'), { recursive: true });
  expect(await planOf('cdktf.out')).toEqual(fromProgram);
});

it("reads the output folder, a stack's folder and its asset", async () => {
  const { outdir, folder, assetFile } = plain();
  for (const path of [outdir, folder, assetFile]) {
    expect(await validate(path)).toMatchObject({ project: 'acme', objects: 5 });
  }
});

it('asks which stack is meant', async () => {
  const { outdir } = synthesize(({ app }) => new Project(new AccessStack(app, 'second'), 'other'));
  await expect(validate(outdir)).rejects.toThrow(
    /several access stacks.*stacks\/access.*stacks\/second/,
  );
});

it.each([
  [
    (asset) => asset.replace('"formatVersion": 1', '"formatVersion": 2'),
    /format 2.*Upgrade Grantline/,
  ],
  [(asset) => asset.slice(0, 100), /damaged/],
])('refuses an asset that it cannot read', async (edit, message) => {
  const { folder, assetFile, asset } = plain();
  writeFileSync(assetFile, edit(asset));
  await expect(validate(folder)).rejects.toThrow(message);
});

it('refuses an asset that was synthesized after Terraform planned', async () => {
  const env = { GRANTLINE_STACK_DIGEST: 'earlier' };
  await expect(plan(plain().folder, { env })).rejects.toThrow(
    /not the policy that Terraform planned with/,
  );
});

describe('a value that only Terraform knows', () => {
  async function planAfterPlain(declare) {
    const world = await open();
    expectSuccess(await apply(plain().folder, world.optionsOf()));
    return plan(synthesize(declare).folder, world.optionsOf());
  }
  const atHost = (variable) => ({ actions: [tcp(variable('host').stringValue, 5432)] });

  it('as a host leaves open what it could replace, and no more', async () => {
    const made = await planAfterPlain(({ project, variable }) =>
      network(project, { postgres: atHost(variable), engineers: { entitlements: [] } }),
    );
    expect(impactIn(made)).toEqual([
      'lost bob tcp 10.1.0.7:22',
      'unknown ada tcp (known-after-apply-1):5432',
      'unknown ada tcp 10.1.0.5:5432',
    ]);
    expect(made.impact[1].reason).toMatch(/entitlements\.Postgres.*Terraform's apply/);
    expect(
      made.ruleImpact.filter(({ rule }) => rule.includes('DBAs')).map(({ effect }) => effect),
    ).toEqual(['unknown', 'unknown']);
  });

  it('may give back what another object gave', async () => {
    const made = await planAfterPlain(({ project, variable }) => {
      const vpn = network(project, { dbas: { entitlements: ['New'] } });
      new Entitlement(
        vpn,
        'New',
        entitlement(variable('host').stringValue, variable('port').numberValue),
      );
    });
    expect(impactIn(made)).toContain('unknown ada tcp 10.1.0.5:5432');
    expect(impactIn(made).join()).not.toContain('lost');
  });

  it.each([
    ['a flag', (value) => ({ dbas: { disabled: value.booleanValue } })],
    ['a list of tags', (value) => ({ engineers: { entitlementLinks: value.listValue } })],
    ['a part of an expression', (value) => ({ dbas: { expression: inGroup(value.stringValue) } })],
    [
      'a blocked host',
      (value) => ({
        postgres: { actions: [tcp('10.1.0.5', 5432), tcp(value.stringValue, 5432, 'block')] },
      }),
    ],
    ['a list of actions', (value) => ({ postgres: { actions: value.value } })],
  ])('as %s is neither a loss nor harmless', async (_, edits) => {
    const made = await planAfterPlain(({ project, variable }) =>
      network(project, edits(variable('a'))),
    );
    expect(impactIn(made)).toContain('unknown anyone whatever these values decide');
    expect(new Set([...made.impact, ...made.ruleImpact].map(({ effect }) => effect))).toEqual(
      new Set(['unknown']),
    );
  });

  it('as a date is unknown, and no made-up date is shown', async () => {
    const world = await openOffice();
    const { folder } = synthesize(({ project, variable }) => {
      const office = new Tapkey(project, 'office', { connection: CONNECTION });
      new Contact(office, ADA);
      new Grant(office, 'a', {
        contact: ADA,
        lock: 'Entrance',
        validBefore: variable('end').stringValue,
      });
    });
    const made = await plan(folder, world.optionsOf());
    expect(impactIn(made)).toContain(`unknown ${ADA} Entrance`);
    expect(JSON.stringify(made)).not.toContain('2999');
  });

  it('is never applied outside Terraform, from a stack, a program or a saved plan', async () => {
    const world = await open();
    const options = world.optionsOf();
    let program;
    const { folder } = synthesize(({ project, variable }) =>
      network((program = project), { postgres: atHost(variable) }),
    );
    const refusal =
      /only Terraform knows appgate\.vpn\.entitlements\.Postgres\.actions\.0\.hosts\.0/;
    await expect(apply(folder, options)).rejects.toThrow(refusal);
    await expect(apply(program, options)).rejects.toThrow(refusal);
    await expect(applySaved(await savePlan(folder, options), options)).rejects.toThrow(refusal);
    expect(world.writes()).toEqual([]);
  });
});

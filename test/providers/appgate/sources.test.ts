import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { apply, env, plan, Project, Role } from '../../../src/index.js';
import * as appgate from '../../../src/providers/appgate/constructs.js';
import { kindNames, kindOf } from '../../../src/providers/appgate/catalogue/index.js';
import { requestSchema } from '../../support/appgate-openapi.js';
import { describeWithReferences } from '../../support/references.js';
import { changesIn, expectSuccess, impactIn } from '../../support/world.js';
import { connection, edited, inGroup, open, tcp } from './fixture.js';

const withoutPlaces = ({ changes, impact }) => ({
  impact,
  changes: changes.map(({ place, ...change }) => change),
});

describe('constructs', () => {
  function projectOf(scopeOf = (vpn) => vpn) {
    const project = new Project('acme');
    const vpn = new appgate.Appgate(project, 'vpn', {
      connection: { ...connection, password: env('APPGATE_PASSWORD') },
    });
    const site = new appgate.Site(vpn, 'Berlin', { networkSubnets: ['10.1.0.0/16'] });
    const always = appgate.Condition.external('Always');
    const scope = scopeOf(vpn, site);
    const actions = [tcp('10.1.0.5', 5432)];
    new appgate.Entitlement(scope, 'Postgres', { site, actions, tags: ['databases'] }).require(
      always,
    );
    const git = new appgate.Entitlement(scope, 'Git', {
      site,
      actions: [tcp('10.1.0.7', 22)],
    }).require(always);
    new appgate.Policy(scope, 'DBAs', { expression: inGroup('dba') }).allowTagged('databases');
    new appgate.Policy(scope, 'Engineers', { expression: inGroup('engineering') }).allow(git);
    new appgate.BlacklistEntry(vpn, 'eve', { username: 'eve', providerName: 'local' });
    new appgate.GlobalSettings(vpn, 'settings', { entitlementTokenExpiration: 60 });
    new Role(project, 'audit', { members: ['nora@example.com'] }).grant(vpn, {
      entitlements: [git],
    });
    return project;
  }

  it('give the same plan as YAML, wherever they stand in the tree', async () => {
    const world = await open();
    const declared = edited((copy) => {
      copy.blacklist = [{ username: 'eve', providerName: 'local' }];
      copy.globalSettings = { entitlementTokenExpiration: 60 };
    });
    const roles = {
      audit: { members: ['nora@example.com'], grants: { vpn: { entitlements: ['Git'] } } },
    };
    const expected = withoutPlaces(await world.plan(declared, { top: { roles } }));

    const applied = await apply(projectOf(), world.optionsOf());
    expectSuccess(applied);
    expect(withoutPlaces(applied.plan)).toEqual(expected);
    expect(
      (
        await plan(
          projectOf((_, site) => site),
          world.optionsOf(),
        )
      ).changes,
    ).toEqual([]);
  });
});

it('the example applies, and then plans nothing', async () => {
  const world = await open({ bare: false });
  const example = fileURLToPath(new URL('../../../examples/appgate', import.meta.url));
  const applied = await apply(example, world.optionsOf());
  expectSuccess(applied);
  expect(impactIn(applied.plan)).toContain('gained nora tcp ledger.example.com:443');
  expect((await plan(example, world.optionsOf())).changes).toEqual([]);
});

it('an import of a hand-built controller is tidy, and only adopted', async () => {
  const world = await open();
  const { standIn } = world;
  const odd = 'a.b: "c" #/\\ <<ü';
  const script = `${'// A long script.\n'.repeat(6)}return true;\n`;
  const site = standIn.add('sites', { name: odd }).id;
  const conditions = [standIn.get('conditions', 'Always').id];
  const { id } = standIn.add('entitlements', {
    name: '__proto__',
    site,
    conditions,
    actions: [tcp('db', '5432')],
  });
  standIn.add('policies', { name: 'no', expression: script, entitlements: [id], tags: ['Prod'] });
  standIn.add('mfa-providers', { name: 'Radius', type: 'Radius', sharedSecret: 'canary' });
  standIn.addToBlacklist('eve');

  const { folder } = await world.import();
  const home = join(folder, 'appgate-vpn');
  const imported = (kind) =>
    parse(readFileSync(join(home, `${kind}.yaml`), 'utf8')).appgate.vpn[kind];
  expect(imported('policies')).toEqual({
    no: {
      expression: { file: 'policies/no-expression.js' },
      entitlements: ['__proto__'],
      tags: ['prod'],
    },
  });
  expect(Object.values(imported('entitlements'))).toEqual([
    { site: odd, conditions: ['Always'], actions: [tcp('db', '5432')] },
  ]);
  expect(imported('mfaProviders').Radius).toEqual({
    type: 'Radius',
    sharedSecret: { env: 'VPN_RADIUS_SHAREDSECRET' },
  });
  expect(readdirSync(home)).not.toContain('conditions.yaml');

  const adoption = await plan(folder, world.optionsOf({ adopt: true }));
  expect(changesIn(adoption).sort()).toEqual([
    'adopt blacklist.CN=eve,OU=local',
    'adopt entitlements.__proto__',
    'adopt mfaProviders.Radius',
    'adopt policies.no',
    `adopt sites.${odd}`,
  ]);
  expect(adoption.changes.flatMap(({ fields }) => fields)).toEqual([]);
});

/** An object made of a schema's own examples and defaults, as the vendor's viewer shows it. */
function exampleOf(schema) {
  if (schema.writeOnly) return undefined;
  if (schema.example !== undefined) {
    // Some examples list several values for a field that takes one.
    const values = [schema.example].flat();
    return schema.items ? values : values[0];
  }
  if (schema.items) return [exampleOf(schema.items)].flat().filter((item) => item !== undefined);
  if (schema.properties) {
    return Object.fromEntries(
      Object.entries(schema.properties).map(([key, field]) => [key, exampleOf(field)]),
    );
  }
  if (schema.format === 'uuid') return '4c07bc67-57ea-42dd-b702-c2d6c45419fc';
  return (
    schema.default ??
    schema.enum?.[0] ??
    { string: 'text', integer: 1, number: 1, boolean: true }[schema.type]
  );
}

describeWithReferences("the descriptions' examples", () => {
  it.each([13, 23])('of version %i are read, imported and only adopted', async (maxVersion) => {
    const world = await open({ maxVersion });
    const lists = new Map();
    for (const kind of kindNames.filter((name) => name !== 'blacklist')) {
      const { routes, versions } = kindOf(kind);
      if (!routes.list || !versions.includes(maxVersion)) continue;
      const schema = requestSchema(`PUT ${routes.update.path}`, maxVersion);
      const data = Object.entries(schema.variants ?? { '': schema }).map(([type, variant], at) => ({
        ...exampleOf(variant),
        ...(type && { type, name: type }),
        ...(at > 0 && { id: `${at}` }),
      }));
      lists.set(`/admin${routes.list.path}`, data);
    }
    world.served.intercept = ({ path }) =>
      lists.has(path)
        ? { status: 200, body: JSON.stringify({ data: lists.get(path) }) }
        : undefined;

    const kinds = kindNames.filter((kind) => kindOf(kind).routes.list);
    const { folder } = await world.import({}, { kinds });
    const { changes } = await plan(folder, world.optionsOf({ adopt: true }));
    expect(changes.length).toBeGreaterThanOrEqual(lists.size);
    expect(changes.filter(({ action, fields }) => action !== 'adopt' || fields.length > 0)).toEqual(
      [],
    );
  });
});

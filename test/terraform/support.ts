import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, TerraformVariable } from 'cdktf';
import { env, Project } from '../../src/index.js';
import { Appgate, Entitlement, Policy, Site } from '../../src/providers/appgate/constructs.js';
import { AccessStack } from '../../src/terraform/index.js';
import { folderWith } from '../support/binary.js';
import { entitlement, inGroup } from '../providers/appgate/fixture.js';

export const connection = {
  url: env('APPGATE_URL'),
  username: env('APPGATE_USERNAME'),
  password: env('APPGATE_PASSWORD'),
};

/** Synthesizes a stack called `access`, whose project `declare` fills. */
export function synthesize(declare, props = {}, outdir = join(folderWith(), 'cdktf.out')) {
  const app = new App({ outdir });
  const stack = new AccessStack(app, 'access', props);
  const project = new Project(stack, 'acme');
  const variable = (name) => new TerraformVariable(stack, name, {});
  declare({ app, stack, project, variable });
  app.synth();

  const folder = join(outdir, 'stacks/access');
  const assetFile = join(folder, 'assets/grantline/policy.json');
  const [json, asset] = [join(folder, 'cdk.tf.json'), assetFile].map((file) =>
    readFileSync(file, 'utf8'),
  );
  return { outdir, folder, assetFile, json, asset, config: JSON.parse(json) };
}

/** DBAs reach Postgres and engineers reach Git, unless the arguments say otherwise. */
export function network(project, { postgres = {}, dbas = {}, engineers = {} } = {}) {
  const vpn = new Appgate(project, 'vpn', { connection });
  new Site(vpn, 'Berlin', { networkSubnets: ['10.1.0.0/16'] });
  new Entitlement(vpn, 'Postgres', entitlement('10.1.0.5', 5432, postgres));
  new Entitlement(vpn, 'Git', entitlement('10.1.0.7', 22));
  new Policy(vpn, 'DBAs', { expression: inGroup('dba'), entitlements: ['Postgres'], ...dbas });
  new Policy(vpn, 'Engineers', {
    expression: inGroup('engineering'),
    entitlements: ['Git'],
    ...engineers,
  });
  return vpn;
}

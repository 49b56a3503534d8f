import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { TerraformResource } from 'cdktf';
import { expect, it } from 'vitest';
import { Appgate, Site } from '../../src/providers/appgate/constructs.js';
import { open, tcp } from '../providers/appgate/fixture.js';
import { BINARY, folderWith } from '../support/binary.js';
import { connection, network, synthesize } from './support.js';

const OFFLINE = { PATH: process.env.PATH, CHECKPOINT_DISABLE: '1' };

/** Harmless if a shell or Terraform did evaluate it, but it would not arrive as it was written. */
const AWKWARD = '${1 + 1} $${a} %{b} %%{c} $(echo d) "e" \\';

it('applies, edits and destroys under the real Terraform', async ({ skip }) => {
  skip(
    Boolean(spawnSync('terraform', ['version'], { env: OFFLINE }).error),
    'There is no terraform on the PATH.',
  );
  const world = await open();
  const home = folderWith();
  const outdir = join(home, 'cdktf.out');
  const props = {
    resource: 'terraform_data',
    removeOnDestroy: true,
    command: [process.execPath, BINARY],
  };

  const terraform = (...args) =>
    new Promise((resolve) => {
      const options = {
        cwd: join(outdir, 'stacks/access'),
        env: { ...OFFLINE, ...world.environment, HOME: home },
      };
      execFile(
        'terraform',
        [...args, '-no-color', '-input=false'],
        options,
        (error, stdout, stderr) => resolve({ failed: error !== null, output: stdout + stderr }),
      );
    });
  const succeeds = async (...args) => {
    const { failed, output } = await terraform(...args);
    expect(failed, output).toBe(false);
    return output;
  };
  const declareServer = (address) =>
    synthesize(
      ({ stack, project }) => {
        const server = new TerraformResource(stack, 'server', {
          terraformResourceType: 'terraform_data',
        });
        server.addOverride('input', { address, off: false, tags: ['db'], note: '$(echo f) "g"' });
        const vpn = network(project, {
          postgres: {
            actions: [tcp(server.getStringAttribute('output.address'), 5432)],
            disabled: server.getBooleanAttribute('output.off'),
            tags: server.getListAttribute('output.tags'),
            notes: `${AWKWARD} ${server.getStringAttribute('output.note')}`,
          },
        });
        new Site(vpn, AWKWARD);
      },
      props,
      outdir,
    );
  const live = (kind, name) => world.standIn.list(kind).find((object) => object.name === name);

  declareServer('10.1.0.5');
  await succeeds('init');
  expect(await succeeds('apply', '-auto-approve')).toContain('appgate.vpn.sites.');
  const postgres = live('entitlements', 'Postgres');
  expect(postgres).toMatchObject({ actions: [{ hosts: ['10.1.0.5'] }], disabled: false });
  expect(postgres.tags).toContain('db');
  expect(postgres.notes).toContain(`${AWKWARD} $(echo f) "g"`);
  expect(live('sites', AWKWARD)).toBeDefined();

  // Only the token's value changes, and the first apply of that meets a controller that refuses.
  declareServer('10.1.0.6');
  world.served.exchanges.length = 0;
  const { APPGATE_PASSWORD } = world.environment;
  world.environment.APPGATE_PASSWORD = 'wrong';
  expect((await terraform('apply', '-auto-approve')).failed).toBe(true);
  world.environment.APPGATE_PASSWORD = APPGATE_PASSWORD;
  expect(await succeeds('apply', '-auto-approve')).toContain('is tainted');
  expect(live('entitlements', 'Postgres')).toMatchObject({
    id: postgres.id,
    actions: [{ hosts: ['10.1.0.6'] }],
  });
  expect(world.writes().map(({ request }) => request.method)).not.toContain('DELETE');

  synthesize(({ project }) => new Appgate(project, 'vpn', { connection }), props, outdir);
  const blocked = await terraform('apply', '-auto-approve');
  expect(blocked).toEqual({ failed: true, output: expect.stringContaining('mass-revocation') });
  expect(live('policies', 'DBAs')).toBeDefined();

  declareServer('10.1.0.6');
  await succeeds('destroy', '-auto-approve');
  expect([
    live('policies', 'DBAs'),
    live('entitlements', 'Postgres'),
    live('sites', 'Berlin'),
  ]).toEqual(Array(3).fill(undefined));
});

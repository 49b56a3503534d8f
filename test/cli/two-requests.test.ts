import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { serve } from '../../src/sandbox/server/serve.js';
import { folderWith, grantline } from '../support/binary.js';
import { GitHub } from '../support/forges.js';
import { DATABASES, entitlement, openVpn, policy } from '../support/systems.js';

it('applies what was reviewed and nothing else, when two pull requests cross', async () => {
  const world = await openVpn();
  const github = await serve(new GitHub());
  onTestFinished(() => github.close());
  await world.settle(DATABASES);

  const artifacts = folderWith();
  const env = { ...world.environment, ...github.environment };
  const planFile = (request) => join(artifacts, `${request}.json`);
  const openRequest = async (request, system) => {
    const cwd = folderWith({ 'policy.yaml': world.documentOf(system) });
    expect((await grantline(['plan', '--out', planFile(request)], { cwd, env })).status).toBe(0);
    expect(
      (await grantline(['comment', planFile(request), '--request', request], { cwd, env })).status,
    ).toBe(0);
  };
  const merge = (request) =>
    grantline(['apply', '--plan', planFile(request)], { cwd: artifacts, env });

  const financeJoins = {
    policies: { ...DATABASES.policies, Finance: policy('finance', ['Postgres']) },
  };
  const databaseMoves = {
    entitlements: { Postgres: entitlement('10.1.0.6', 5432, { tags: ['databases'] }) },
  };
  await openRequest('7', { ...DATABASES, ...financeJoins });
  await openRequest('8', { ...DATABASES, ...databaseMoves });
  const [, second] = github.standIn.comments.map((comment) => ({ ...comment }));
  expect(second.body).not.toContain('omar');

  expect((await merge('7')).status).toBe(0);
  const writes = world.writes().length;
  const refused = await merge('8');
  expect(refused.status).toBe(3);
  expect(refused.stdout).toContain(
    'appgate.vpn.policies.Finance would now be deleted, which was not reviewed',
  );
  expect(world.writes()).toHaveLength(writes);

  await openRequest('8', { ...financeJoins, ...databaseMoves });
  expect(github.standIn.comments).toMatchObject([
    {},
    { id: second.id, body: expect.stringContaining('omar') },
  ]);
  const shown = await grantline(['show', planFile('8'), '--format', 'markdown']);
  expect(github.standIn.comments[1].body).toContain(shown.stdout.trim());

  expect((await merge('8')).status).toBe(0);
  expect((await world.plan({ ...financeJoins, ...databaseMoves })).changes).toEqual([]);
});

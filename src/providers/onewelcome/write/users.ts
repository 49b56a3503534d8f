import { GrantlineError } from '../../../contract/errors.js';
import type { Written } from '../../../contract/session.js';
import type { Api } from '../api/api.js';
import { PLATFORM_EXTENSION, user } from '../api/replies.js';
import { splitGroupId } from '../kinds/groups.js';
import { users } from '../kinds/users.js';
import { addressesOf, listUsers, uidOf } from '../read/users.js';
import { fieldsOf, type Put } from './typed.js';

const createdUser = user.pick({ profileInformation: true });

export async function writeUser(api: Api, write: Put): Promise<Written> {
  const { givenName, familyName, state, firstGroup = '', invite } = fieldsOf(users, write);
  const name = (givenName ?? familyName) ? { givenName, familyName } : undefined;
  if (write.action === 'update') {
    const { id } = write.record;
    const changesState = write.changedFields.includes('state');
    const profileInformation = { name, ...(changesState && { [PLATFORM_EXTENSION]: { state } }) };
    await api.send('updateUser', { id, json: { profileInformation }, repeatable: true });
    if (changesState) await confirmState(api, write, id, state);
    return {};
  }

  const { structureCode, code } = splitGroupId(firstGroup);
  const structureMemberships = [{ code: structureCode, groupMemberships: [{ code }] }];
  if (invite) {
    const json = { email: write.name, name, ...invite, structureMemberships };
    await api.send('inviteUser', { json });
    // The reply only echoes the invitation, so the uid must be looked for.
    const members = await listUsers(api, { structureCode, groupCode: code });
    const invited = members.find((one) => addressesOf(one).includes(write.name.toLowerCase()));
    return invited ? { id: uidOf(invited) } : { queued: 'the invitation has yet to be accepted' };
  }

  const profileInformation = {
    name,
    emails: [{ value: write.name, type: 'work', primary: true }],
    [PLATFORM_EXTENSION]: { state: state ?? 'ACTIVE' },
  };
  const reply = await api.send('createUser', {
    json: { profileInformation, structureMemberships },
  });
  return { id: reply.json(createdUser).profileInformation.uid };
}

async function confirmState(api: Api, write: Put, uid: string, wanted: string | undefined) {
  const found = (await listUsers(api, { uid })).find((one) => uidOf(one) === uid);
  const state = found?.profileInformation[PLATFORM_EXTENSION]?.state;
  if (state === wanted) return;
  throw new GrantlineError(
    `OneWelcome accepted the write, but a read does not show ${write.name} as ${wanted}. ` +
      'Change the state in the OneWelcome console.',
  );
}

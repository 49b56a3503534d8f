import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import type { Router } from '../server/router.js';
import { NO_CONTENT } from '../server/stand-in.js';
import { BUILDING_FILTERS, NAME_FILTERS } from './listing.js';
import { checkedPin, randomPin } from './pins.js';
import { serveReads } from './reads.js';
import { timestamp, type Keychain, type State, type VirtualKey } from './state.js';
import { data, find, invalid, maybeWrapped, parse } from './wire.js';

const email = z.email().toLowerCase();

/** Whatever form is sent, E.164 is stored. Ten bare digits are a North American number. */
const phone = z
  .string()
  .transform((text) =>
    text
      .replace(/[\s().-]/g, '')
      .replace(/^00/, '+')
      .replace(/^1?(\d{10})$/, '+1$1'),
  )
  .pipe(z.e164());

export const recipient = z.union([
  email.transform((address) => ({ email: address })),
  phone.transform((number) => ({ sms_number: number })),
]);

const newKey = z.object({
  keychain_id: z.int(),
  name: z.string().nullish(),
  email: email.nullish(),
  sms_number: phone.nullish(),
  pin_code: z.string().nullish(),
});

export function serveVirtualKeys(router: Router, state: State): void {
  serveReads(router, state, '/v4/virtual_keys', state.virtualKeys, {
    filters: {
      ...BUILDING_FILTERS,
      ...NAME_FILTERS,
      keychain_id: [(key) => key.keychain_id, 'eq', 'in'],
      email: [(key) => key.email, 'eq', 'start'],
      sms_number: [(key) => key.sms_number, 'eq', 'start'],
    },
  });
  router.on('POST /v4/virtual_keys', (request) => {
    const { keychain_id, ...holder } = parse(newKey, maybeWrapped(request, 'virtual_key'));
    const keychain = state.keychains.get(keychain_id) ?? invalid(['keychain', 'blank']);
    // The message goes out only after the reply.
    return data(201, { ...issueKey(state, keychain, holder), sent_at: null });
  });
  router.on('DELETE /v4/virtual_keys/{id}', (_, param) => {
    deleteKey(state, find(state.virtualKeys, param('id')));
    return NO_CONTENT;
  });
}

/** Asking twice issues two keys and sends two messages. */
export function issueKey(
  state: State,
  keychain: Keychain,
  holder: Omit<z.output<typeof newKey>, 'keychain_id'>,
): VirtualKey {
  const { name, email = null, sms_number = null, pin_code } = holder;
  const addresses = [email, sms_number].filter((address) => address !== null);
  const key = state.insert<VirtualKey>(state.virtualKeys, {
    keychain_id: keychain.id,
    building_id: keychain.building_id,
    name: name ?? keychain.name,
    email,
    sms_number,
    pin_code: pin_code == null ? randomPin() : checkedPin(pin_code, 'pin_code', [6]),
    qr_code_url: `https://keys.example.com/qr/${randomUUID()}.png`,
    instructions_url: `https://keys.example.com/instructions/${randomUUID()}`,
    sent_at: addresses.length > 0 ? timestamp() : null,
    first_used_at: null,
    last_used_at: null,
    usage_count: 0,
  });
  keychain.virtual_key_ids.push(key.id);
  for (const to of addresses) state.messages.push({ to, about: 'virtual_key' });
  return key;
}

export function deleteKey(state: State, key: VirtualKey): void {
  const keychain = find(state.keychains, key.keychain_id);
  keychain.virtual_key_ids = keychain.virtual_key_ids.filter((id) => id !== key.id);
  state.virtualKeys.delete(key.id);
}

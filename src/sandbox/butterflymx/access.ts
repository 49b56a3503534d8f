import { DateTime } from 'luxon';
import { doorsOf } from './keychains.js';
import { recurringZone, WEEKDAYS } from './periods.js';
import { timestamp, type AccessPoint, type Keychain, type State } from './state.js';
import type { VirtualKey } from './state.js';
import { find } from './wire.js';

export interface Access {
  /** An e-mail address or phone number; the key's name if it has neither. */
  readonly who: string;
  readonly building: string;
  readonly door: string;
  /** The name of the keychain or access group. */
  readonly via: string;
}

const MINUTES_AFTER_FIRST_USE: Partial<Record<Keychain['type'], number>> = {
  one_time_keychain: 15,
  delivery_pass: 5,
};

export function accessAt(state: State, at: Date): Access[] {
  const access = (who: string, door: AccessPoint, via: string) => {
    return { who, building: find(state.buildings, door.building_id).name, door: door.name, via };
  };
  const byKey = [...state.virtualKeys.values()].flatMap((key) => {
    const via = find(state.keychains, key.keychain_id).name;
    const who = key.email ?? key.sms_number ?? key.name;
    return doorsOpenedBy(state, key, at).map((door) => access(who, door, via));
  });

  const now = timestamp(at);
  const tenants = [...state.tenants.values()].filter(
    ({ active_at, inactive_at }) => active_at <= now && (!inactive_at || now < inactive_at),
  );
  const byGroup = [...state.accessGroups.values()].flatMap((group) => {
    const doors = group.access_point_ids.flatMap((id) => state.accessPoints.get(id) ?? []);
    return tenants
      .filter((tenant) => group.tenant_ids.has(tenant.id) || group.unit_ids.has(tenant.unit_id))
      .flatMap((tenant) => doors.map((door) => access(tenant.email, door, group.name)));
  });
  return [...byKey, ...byGroup];
}

export function doorsOpenedBy(state: State, key: VirtualKey, at: Date): AccessPoint[] {
  const keychain = find(state.keychains, key.keychain_id);
  if (!isInForce(state, keychain, at) || isSpent(keychain, key, at)) return [];
  const { access_point_ids, device_ids } = keychain;
  return doorsOf(state, keychain.building_id).filter(
    (door) =>
      access_point_ids.length + device_ids.length === 0 ||
      access_point_ids.includes(door.id) ||
      door.device_ids.some((id) => device_ids.includes(id)),
  );
}

function isInForce(state: State, keychain: Keychain, at: Date): boolean {
  const now = timestamp(at);
  if (now < keychain.starts_at || now >= keychain.ends_at) return false;
  if (!keychain.recurrence) return true;

  const { weekdays, time_from, time_to } = keychain.recurrence;
  const local = DateTime.fromJSDate(at, { zone: recurringZone(state, keychain.building_id) });
  const time = local.toFormat('HH:mm', { locale: 'en' });
  const today = WEEKDAYS[local.weekday - 1];
  return weekdays.some((day) => day === today) && time_from <= time && time < time_to;
}

function isSpent(keychain: Keychain, key: VirtualKey, at: Date): boolean {
  const minutes = MINUTES_AFTER_FIRST_USE[keychain.type];
  if (minutes === undefined || key.first_used_at === null) return false;
  return at.getTime() >= Date.parse(key.first_used_at) + minutes * 60_000;
}

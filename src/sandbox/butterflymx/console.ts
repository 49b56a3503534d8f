import { addPin, pinOf } from './access-tools.js';
import { accessAt, doorsOpenedBy, type Access } from './access.js';
import { addKeychain, deleteKeychain } from './keychains.js';
import { timestamp, type AccessGroup, type AccessLog, type AccessPoint } from './state.js';
import type { Building, Keychain, State, Tenant, Unit, VirtualKey } from './state.js';
import { addTenant, deleteTenant, type NewTenant } from './tenants.js';
import { deleteKey, issueKey } from './virtual-keys.js';
import { find } from './wire.js';

/** What building managers, tenants and visitors do behind the API's back. */
export class AdminConsole {
  constructor(private readonly state: State) {}

  addBuilding(name: string, time_zone: string, address: Building['address'] = {}): Building {
    return this.state.insert<Building>(this.state.buildings, {
      name,
      time_zone,
      address,
      max_keychain_days: 365,
    });
  }

  addUnit(building: Building, label: string, floor: string | null = null): Unit {
    return this.state.insert<Unit>(this.state.units, { building_id: building.id, label, floor });
  }

  addDoor(building: Building, name: string): AccessPoint {
    return this.state.insert<AccessPoint>(this.state.accessPoints, {
      building_id: building.id,
      name,
      device_ids: [this.state.nextId()],
      open_hours: [],
    });
  }

  addAccessGroup(building: Building, name: string, doors: readonly AccessPoint[]): AccessGroup {
    return this.state.insert<AccessGroup>(this.state.accessGroups, {
      building_id: building.id,
      name,
      tenant_ids: new Set(),
      unit_ids: new Set(),
      access_point_ids: doors.map((door) => door.id),
    });
  }

  addTenant(fields: NewTenant): Tenant {
    return addTenant(this.state, fields);
  }

  /** The tenant accepts the invitation, and is given a PIN that nobody asked for. */
  register(tenant: Tenant): void {
    tenant.registration_status = 'registered';
    if (!pinOf(this.state, tenant.id)) addPin(this.state, tenant.id);
  }

  deleteTenant(tenant: Tenant): void {
    deleteTenant(this.state, tenant);
  }

  /** `fields` are those of the API's create call. */
  addKeychain(type: Keychain['type'], fields: Record<string, unknown>): Keychain {
    return addKeychain(this.state, type, fields);
  }

  deleteKeychain(keychain: Keychain): void {
    deleteKeychain(this.state, keychain);
  }

  issueKey(keychain: Keychain, email: string): VirtualKey {
    return issueKey(this.state, keychain, { email });
  }

  deleteKey(key: VirtualKey): void {
    deleteKey(this.state, key);
  }

  /** Presents a key at a door, logs the attempt, and says whether the door opened. */
  useKey(key: VirtualKey, door: AccessPoint, at = new Date()): boolean {
    const keychain = find(this.state.keychains, key.keychain_id);
    const opens = doorsOpenedBy(this.state, key, at).includes(door);
    if (opens) {
      key.last_used_at = timestamp(at);
      key.first_used_at ??= key.last_used_at;
      key.usage_count += 1;
    }
    // The log names the keychain and its host, not the key.
    this.#log(door, at, {
      unit: keychain.unit_id,
      tenant_id: keychain.tenant_id,
      name: key.name,
      release_status: opens ? 'Unlocked' : 'Locked',
      release_type: keychain.type === 'delivery_pass' ? 'Delivery' : 'Visitor',
      entry_method: { keychain: keychain.id },
    });
    return opens;
  }

  recordEntry(tenant: Tenant, door: AccessPoint, at = new Date()): void {
    const pin = pinOf(this.state, tenant.id);
    this.#log(door, at, {
      unit: tenant.unit_id,
      tenant_id: tenant.id,
      name: null,
      release_status: 'Unlocked',
      release_type: 'Tenant',
      entry_method: pin ? { access_tool: pin.id } : 'mobile',
    });
  }

  door(name: string): AccessPoint {
    return first(this.state.accessPoints, (door) => door.name === name, `door ${name}`);
  }

  unit(label: string): Unit {
    return first(this.state.units, (unit) => unit.label === label, `unit ${label}`);
  }

  tenant(email: string): Tenant {
    return first(this.state.tenants, (tenant) => tenant.email === email, `tenant ${email}`);
  }

  accessGroup(name: string): AccessGroup {
    return first(this.state.accessGroups, (group) => group.name === name, `access group ${name}`);
  }

  keychain(name: string): Keychain {
    return first(this.state.keychains, (keychain) => keychain.name === name, `keychain ${name}`);
  }

  key(email: string): VirtualKey {
    return first(this.state.virtualKeys, (key) => key.email === email, `key for ${email}`);
  }

  /** Who can really open which door at that moment. */
  access(at = new Date()): Access[] {
    return accessAt(this.state, at);
  }

  #log(
    door: AccessPoint,
    at: Date,
    entry: Omit<AccessLog, 'id' | 'building_id' | 'logged_at' | 'access_point' | 'image_url'>,
  ): void {
    const id = this.state.nextId();
    const place = { building_id: door.building_id, access_point: door.id };
    this.state.accessLogs.set(id, {
      id,
      logged_at: timestamp(at),
      ...place,
      ...entry,
      image_url: null,
    });
  }
}

function first<T>(table: Map<number, T>, isWanted: (item: T) => boolean, description: string): T {
  for (const item of table.values()) if (isWanted(item)) return item;
  throw new Error(`The sandbox has no ${description}`);
}

import type { Behaviour } from './behaviour.js';

export interface Row {
  id: number;
  created_at: string;
  updated_at: string;
}

export interface Building extends Row {
  name: string;
  time_zone: string;
  address: Record<string, string | null>;
  /** The longest keychain allowed. The API does not reveal it. */
  max_keychain_days: number;
}

export interface Unit extends Row {
  building_id: number;
  label: string;
  floor: string | null;
}

export interface AccessPoint extends Row {
  building_id: number;
  name: string;
  device_ids: number[];
  open_hours: unknown[];
}

export interface Tenant extends Row {
  building_id: number;
  unit_id: number;
  email: string;
  first_name: string | null;
  last_name: string | null;
  active_at: string;
  inactive_at: string | null;
  registration_status: 'invited' | 'registered';
}

export interface AccessGroup extends Row {
  building_id: number;
  name: string;
  tenant_ids: Set<number>;
  unit_ids: Set<number>;
  /** The API never reveals these. */
  access_point_ids: number[];
}

export interface AccessTool extends Row {
  building_id: number;
  tenant_id: number;
  type: 'pin' | 'rfid_tag' | 'vehicle';
  code: string;
  /** The API refuses to delete a protected tool, and does not say which they are. */
  protected?: boolean;
}

export interface Recurrence {
  start_date: string;
  end_date: string;
  time_from: string;
  time_to: string;
  weekdays: string[];
}

export interface Keychain extends Row {
  building_id: number;
  tenant_id: number | null;
  unit_id: number;
  name: string;
  type: 'custom_keychain' | 'one_time_keychain' | 'recurring_keychain' | 'delivery_pass';
  starts_at: string;
  ends_at: string;
  recurrence?: Recurrence;
  /** With no access points and no devices, the keychain opens every door. */
  access_point_ids: number[];
  device_ids: number[];
  virtual_key_ids: number[];
  allow_unit_access: boolean;
}

export interface VirtualKey extends Row {
  building_id: number;
  keychain_id: number;
  name: string;
  email: string | null;
  sms_number: string | null;
  pin_code: string | null;
  qr_code_url: string;
  instructions_url: string;
  sent_at: string | null;
  first_used_at: string | null;
  last_used_at: string | null;
  usage_count: number;
}

export interface AccessLog {
  id: number;
  building_id: number;
  logged_at: string;
  access_point: number | null;
  unit: number | null;
  tenant_id: number | null;
  name: string | null;
  release_status: 'Unlocked' | 'Locked';
  release_type: 'Tenant' | 'Visitor' | 'Delivery' | null;
  entry_method: string | { keychain: number } | { access_tool: number } | null;
  image_url: string | null;
}

export interface Integration {
  id: string;
  owner: 'buildings' | 'tenants';
  owner_id: number;
  configuration: { url: string; method: 'get' | 'post' };
  bindings: { resource_type: string; actions: string[]; resource_id?: number | string }[];
}

/** An e-mail or text message that the real service would have sent. */
export interface Message {
  to: string;
  about: 'invitation' | 'virtual_key';
}

/** Everything the account holds, keyed by id. */
export class State {
  readonly buildings = new Map<number, Building>();
  readonly units = new Map<number, Unit>();
  readonly accessPoints = new Map<number, AccessPoint>();
  readonly tenants = new Map<number, Tenant>();
  readonly accessGroups = new Map<number, AccessGroup>();
  readonly accessTools = new Map<number, AccessTool>();
  readonly keychains = new Map<number, Keychain>();
  readonly virtualKeys = new Map<number, VirtualKey>();
  readonly accessLogs = new Map<number, AccessLog>();
  readonly integrations = new Map<string, Integration>();
  readonly messages: Message[] = [];
  /** The id of each tenant's latest PIN, which may since have been deleted. */
  readonly pinIds = new Map<number, number>();
  #lastId = 100;

  constructor(readonly behaviour: Behaviour) {}

  /** Kinds share one sequence, so an id of the wrong kind is never found by luck. */
  nextId(): number {
    return ++this.#lastId;
  }

  insert<T extends Row>(table: Map<number, T>, fields: Omit<T, keyof Row>): T {
    const now = timestamp();
    const row = { id: this.nextId(), ...fields, created_at: now, updated_at: now } as T;
    table.set(row.id, row);
    return row;
  }
}

/** UTC in whole seconds, whatever was sent. Such timestamps sort as text. */
export function timestamp(at: Date | string | number = Date.now()): string {
  return new Date(at).toISOString().replace(/\.\d+Z$/, 'Z');
}

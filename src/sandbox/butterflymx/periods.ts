import { DateTime } from 'luxon';
import * as z from 'zod';
import { timestamp, type Keychain, type State } from './state.js';
import { find, instant, invalid, parse } from './wire.js';

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

const DAY = 86_400_000;
const DELIVERY_PASS_DAYS = 30;

const instants = z.object({ starts_at: instant, ends_at: instant });

const weekly = z.object({
  start_date: z.iso.date(),
  end_date: z.iso.date(),
  time_from: z.iso.time({ precision: -1 }),
  time_to: z.iso.time({ precision: -1 }),
  weekdays: z.array(z.enum(WEEKDAYS)).min(1),
});

type Period = Pick<Keychain, 'starts_at' | 'ends_at' | 'recurrence'>;

export function periodFields(type: Keychain['type']): string[] {
  // The vendor's schema for a recurring keychain requires the instants but does not list them.
  return Object.keys((type === 'recurring_keychain' ? weekly : instants).shape);
}

export function periodOf(
  state: State,
  type: Keychain['type'],
  buildingId: number,
  written: unknown,
): Period {
  if (type === 'delivery_pass') {
    return { starts_at: timestamp(), ends_at: timestamp(Date.now() + DELIVERY_PASS_DAYS * DAY) };
  }
  const period =
    type === 'recurring_keychain'
      ? recurringPeriod(written, recurringZone(state, buildingId))
      : parse(instants, written);

  const days = (Date.parse(period.ends_at) - Date.parse(period.starts_at)) / DAY;
  if (days <= 0) {
    invalid(
      ['starts_at', 'start_time_must_be_before_the_end_time'],
      ['ends_at', 'end_time_must_be_after_the_start_time'],
    );
  }
  if (days > find(state.buildings, buildingId).max_keychain_days) {
    invalid(['ends_at', 'exceeds_maximum_duration']);
  }
  return period;
}

export function recurringZone(state: State, buildingId: number): string {
  if (state.behaviour.recurringZone === 'utc') return 'utc';
  return find(state.buildings, buildingId).time_zone;
}

function recurringPeriod(written: unknown, zone: string): Period {
  const recurrence = parse(weekly, written);
  if (recurrence.time_from >= recurrence.time_to) {
    invalid(
      ['time_from', 'must_be_less_than_time_to'],
      ['time_to', 'must_be_greater_than_time_from'],
    );
  }
  const at = (date: string, time: string) =>
    timestamp(DateTime.fromISO(`${date}T${time}`, { zone }).toMillis());
  return {
    starts_at: at(recurrence.start_date, recurrence.time_from),
    ends_at: at(recurrence.end_date, recurrence.time_to),
    recurrence,
  };
}

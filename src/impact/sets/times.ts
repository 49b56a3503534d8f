import { DateTime } from 'luxon';
import { distinct } from '../../contract/fields.js';
import { hasBegun, hasEnded, WEEKDAYS, type Weekly, type Window } from '../../contract/time.js';

const MINUTES_A_DAY = 24 * 60;
const MINUTES_A_WEEK = 7 * MINUTES_A_DAY;
const DAY_MS = MINUTES_A_DAY * 60_000;

/** Two zones can change their clocks on different dates, so it takes a year to see every overlap. */
const DAYS_TO_COMPARE_ZONES = 371;

/** Long enough to hold each time of the week, even one that a change of the clocks skips once. */
const DAYS_FOR_A_WHOLE_WEEK = 15;

/**
 * Every combination of the windows that is open together at some moment from `now` on. Two sets of
 * times are equal exactly if they agree in each of these.
 */
export function openTogether(windows: readonly Window[], now: number): boolean[][] {
  const ends = windows
    .flatMap(({ from, until }) => [from, until])
    .filter((end) => end !== undefined);
  const later = ends.map((end) => Date.parse(end)).filter((time) => time > now);
  const borders = [...new Set([now, ...later])].sort((a, b) => a - b);

  const combinations = borders.flatMap((start, index) => {
    const valid = windows.map((window) => hasBegun(window, start) && !hasEnded(window, start));
    const schedules = windows.flatMap(({ weekly }, at) => (weekly && valid[at] ? [weekly] : []));
    return clocksToTry(schedules, start, borders[index + 1] ?? Infinity).map((clock) =>
      windows.map(
        ({ weekly }, at) =>
          valid[at] === true && (!weekly || isOpen(weekly, clock(weekly.timeZone))),
      ),
    );
  });
  return distinct(combinations, (combination) => combination.join());
}

/** One moment, as the minute of the week that it is in a given zone. */
type Clock = (timeZone: string) => number;

/** The start of the span, and each moment within it at which a schedule opens or closes. */
function clocksToTry(schedules: readonly Weekly[], start: number, end: number): Clock[] {
  const zones = new Set(schedules.map(({ timeZone }) => timeZone));
  if (zones.size === 0) return [() => 0];
  if (zones.size === 1 && end - start >= DAYS_FOR_A_WHOLE_WEEK * DAY_MS) {
    const turns = schedules.flatMap(stretchesOf).flat();
    return turns.map((minute) => () => minute % MINUTES_A_WEEK);
  }

  const horizon = Math.min(end, start + DAYS_TO_COMPARE_ZONES * DAY_MS);
  const turns = schedules.flatMap((schedule) => turningPoints(schedule, start, horizon));
  return [...new Set([start, ...turns])].map((time) => (zone) => {
    const { weekday, hour, minute } = DateTime.fromMillis(time, { zone });
    return (weekday - 1) * MINUTES_A_DAY + hour * 60 + minute;
  });
}

function turningPoints(
  { from, until, timeZone: zone }: Weekly,
  start: number,
  end: number,
): number[] {
  const turns: number[] = [];
  let day = DateTime.fromMillis(start, { zone }).startOf('day');
  for (; day.toMillis() < end; day = day.plus({ days: 1 })) {
    for (const minutes of [minutesOf(from), minutesOf(until) % MINUTES_A_DAY]) {
      turns.push(day.set({ hour: Math.floor(minutes / 60), minute: minutes % 60 }).toMillis());
    }
  }
  return turns.filter((time) => time > start && time < end);
}

/** The open stretches in minutes from Monday 00:00. Sunday night's may run past the week's end. */
function stretchesOf({ days, from, until }: Weekly): [number, number][] {
  const overnight = minutesOf(until) <= minutesOf(from) ? MINUTES_A_DAY : 0;
  return days.map((day) => {
    const midnight = WEEKDAYS.indexOf(day) * MINUTES_A_DAY;
    return [midnight + minutesOf(from), midnight + minutesOf(until) + overnight];
  });
}

function isOpen(schedule: Weekly, minute: number): boolean {
  return stretchesOf(schedule).some(([opens, closes]) =>
    [minute, minute + MINUTES_A_WEEK].some((time) => opens <= time && time < closes),
  );
}

function minutesOf(clock: string): number {
  return Number(clock.slice(0, 2)) * 60 + Number(clock.slice(3, 5));
}

export function describeWindow({ from, until, weekly }: Window, now: number): string[] {
  return [
    ...(hasBegun({ from }, now) ? [] : [`from ${from}`]),
    ...(until ? [`until ${until}`] : []),
    ...(weekly
      ? [`${weekly.days.join(' ')} ${weekly.from}-${weekly.until} ${weekly.timeZone}`]
      : []),
  ];
}

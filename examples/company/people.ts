export const TEAMS = ['dba', 'engineering', 'finance', 'sales', 'facilities', 'support'] as const;

export type Team = (typeof TEAMS)[number];

export interface Employee {
  readonly name: string;
  readonly team: Team;
  /** From this day on they hold no role, and every plan lists what they can still reach. */
  readonly left?: string;
}

export const EMPLOYEES: readonly Employee[] = [
  { name: 'Ada Lindqvist', team: 'dba' },
  { name: 'Grace Okafor', team: 'dba' },
  { name: 'Linus Brandt', team: 'dba' },
  { name: 'Bob Marsh', team: 'engineering' },
  { name: 'Chen Wei', team: 'engineering' },
  { name: 'Dana Kowalski', team: 'engineering' },
  { name: 'Emil Novak', team: 'engineering' },
  { name: 'Farah Haddad', team: 'engineering' },
  { name: 'Hugo Lambert', team: 'engineering' },
  { name: 'Ines Duarte', team: 'engineering' },
  { name: 'Jonas Keller', team: 'engineering' },
  { name: 'Kira Sato', team: 'engineering' },
  { name: 'Mateo Rossi', team: 'engineering' },
  { name: 'Nora Jensen', team: 'finance' },
  { name: 'Omar Aziz', team: 'finance' },
  { name: 'Priya Nair', team: 'finance' },
  { name: 'Quinn Walsh', team: 'finance' },
  { name: 'Rosa Ortega', team: 'sales' },
  { name: 'Sven Berg', team: 'sales' },
  { name: 'Tara Singh', team: 'sales' },
  { name: 'Umar Diallo', team: 'sales' },
  { name: 'Vera Horvat', team: 'sales' },
  { name: 'Will Turner', team: 'sales' },
  { name: 'Xenia Petrov', team: 'facilities' },
  { name: 'Yusuf Demir', team: 'facilities' },
  { name: 'Zoe Martin', team: 'facilities' },
  { name: 'Alma Weiss', team: 'support' },
  { name: 'Boris Lang', team: 'support' },
  { name: 'Cleo Fontaine', team: 'support' },
  { name: 'Dev Patel', team: 'support' },
];

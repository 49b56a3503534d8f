/** An employee of Acme, the made-up company whose directory and premises fill every stand-in. */
export interface Employee {
  readonly username: string;
  readonly email: string;
  readonly firstName: string;
  readonly lastName: string;
  /** Directory groups: `staff` and one team. */
  readonly groups: readonly string[];
}

const TEAMS = {
  dba: ['Ada Lindqvist', 'Grace Okafor', 'Linus Brandt'],
  engineering: [
    'Bob Marsh',
    'Chen Wei',
    'Dana Kowalski',
    'Emil Novak',
    'Farah Haddad',
    'Hugo Lambert',
    'Ines Duarte',
    'Jonas Keller',
    'Kira Sato',
    'Mateo Rossi',
  ],
  finance: ['Nora Jensen', 'Omar Aziz', 'Priya Nair', 'Quinn Walsh'],
  sales: ['Rosa Ortega', 'Sven Berg', 'Tara Singh', 'Umar Diallo', 'Vera Horvat', 'Will Turner'],
  facilities: ['Xenia Petrov', 'Yusuf Demir', 'Zoe Martin'],
  support: ['Alma Weiss', 'Boris Lang', 'Cleo Fontaine', 'Dev Patel'],
};

export const EMPLOYEES: readonly Employee[] = Object.entries(TEAMS).flatMap(([team, names]) =>
  names.map((name) => {
    const [firstName = '', lastName = ''] = name.split(' ');
    const username = firstName.toLowerCase();
    const email = `${username}@example.com`;
    return { username, email, firstName, lastName, groups: ['staff', team] };
  }),
);

export { Declaration, type Declares, type NamedProps } from './declaration.js';
export { env, file, type ConnectionInput, type Indirect } from './indirect.js';
export { Person, type PersonProps } from './person.js';
export { Project, sourceOf, type Guards, type PolicyTest, type ProjectProps } from './project.js';
export type { Referable, Reference } from './reference.js';
export { Role, type RoleMember, type RoleProps, type Term } from './role.js';
export { System, type SystemProps } from './system.js';

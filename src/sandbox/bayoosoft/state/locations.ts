import {
  LOCATION_TYPES,
  MODULES,
  opaqueId,
  setResponsibles,
  type Location,
  type LocationType,
  type Module,
} from './model.js';
import type { Options } from './options.js';

export type LocationDetails = Partial<Omit<Location, 'id' | 'name' | 'type' | 'module'>>;

const LEVELS: Record<Module, readonly string[]> = {
  FolderManagement: ['read', 'write'],
  SharePoint: ['read', 'write', 'design'],
  ThirdParty: ['visitor', 'member', 'owner'],
  Profile: ['profilemembership'],
};

export class Locations {
  readonly #byId = new Map<string, Location>();
  readonly #byName: Record<Module, Map<string, Location>> = {
    FolderManagement: new Map(),
    SharePoint: new Map(),
    ThirdParty: new Map(),
    Profile: new Map(),
  };
  #serial = 0;

  constructor(private readonly options: Options) {}

  all(modules: readonly Module[] = MODULES): Location[] {
    return modules.flatMap((module) => [...this.#byName[module].values()]);
  }

  withId(id: string): Location | undefined {
    return this.#byId.get(id);
  }

  find(module: Module, name: string): Location | undefined {
    const location = this.holderOf(module, name);
    return this.options.caseSensitive && location?.name !== name ? undefined : location;
  }

  /** The location that occupies a name. Two never differ by letter case alone. */
  holderOf(module: Module, name: string): Location | undefined {
    return this.#byName[module].get(name.toLowerCase());
  }

  add(type: LocationType, name: string, details: LocationDetails = {}): Location {
    const { module } = LOCATION_TYPES[type];
    if (this.holderOf(module, name)) throw new Error(`The location ${name} already exists.`);
    const location: Location = {
      id: '',
      name,
      type,
      module,
      children: new Set(),
      levels: LEVELS[module],
      supplementary: false,
      selfService: false,
      subtypes: [],
      owners: [],
      responsibles: [],
      settings: {},
      ...details,
    };
    setResponsibles(location, location.responsibles);
    location.parent?.children.add(location);
    this.#byName[module].set(name.toLowerCase(), location);
    this.reissueId(location);
    return location;
  }

  rename(location: Location, name: string): void {
    this.#byName[location.module].delete(location.name.toLowerCase());
    this.#byName[location.module].set(name.toLowerCase(), location);
    location.name = name;
    this.reissueId(location);
  }

  reissueId(location: Location): void {
    this.#byId.delete(location.id);
    location.id = opaqueId(`location-${++this.#serial}`);
    this.#byId.set(location.id, location);
  }

  remove(location: Location): void {
    location.parent?.children.delete(location);
    this.#byName[location.module].delete(location.name.toLowerCase());
    this.#byId.delete(location.id);
  }
}

export interface User {
  readonly id: number;
  emailAddress: string;
  userData: { firstName: string | null; lastName: string | null };
}

export interface Car {
  readonly id: number;
  name: string;
  description: string | null;
  vin: string | null;
  licensePlate: string | null;
  brand: string | null;
  model: string | null;
}

export interface Product {
  readonly id: number;
  readonly uniqueId: string;
  readonly serialNumber: string;
  readonly sapNumber: string;
  readonly type: 'flinkey Box';
}

export interface Group {
  readonly id: number;
  name: string;
  carIds: number[];
}

export interface CarEvent {
  readonly id: number;
  readonly dateTime: string;
  readonly utcDateTime: string;
  readonly userId: number;
  readonly carId: number;
  readonly type: 'CarOpened' | 'CarClosed';
  readonly userAgent: string;
  readonly latitude: null;
  readonly longitude: null;
}

/** What a customer sets up in the portal, and what the boxes report. */
export class Fleet {
  readonly users = new Map<number, User>();
  readonly cars = new Map<number, Car>();
  readonly products = new Map<number, Product>();
  readonly groups = new Map<number, Group>();
  /** The box in each car, by the car's id. */
  readonly installations = new Map<number, Product>();
  readonly eventsByCar = new Map<number, CarEvent[]>();
  #lastId = 100;

  addUser(emailAddress: string, userData: Partial<User['userData']> = {}): User {
    const names = { firstName: null, lastName: null, ...userData };
    const user = { id: ++this.#lastId, emailAddress, userData: names };
    this.users.set(user.id, user);
    return user;
  }

  /** Adds a car with a box in it. `box` is the printed id, or null for a car without one. */
  addCar(name: string, fields: Partial<Omit<Car, 'id'>> & { box?: string | null } = {}): Car {
    const id = ++this.#lastId;
    const { box = printedId(id), ...details } = fields;
    const blank = { description: null, vin: null, licensePlate: null, brand: null, model: null };
    const car = { id, name, ...blank, ...details };
    this.cars.set(id, car);
    if (box) this.installations.set(id, this.#addProduct(box));
    return car;
  }

  addGroup(name: string, carIds: number[]): Group {
    const group = { id: ++this.#lastId, name, carIds };
    this.groups.set(group.id, group);
    return group;
  }

  recordEvent(carId: number, userId: number, at: string, type: CarEvent['type'] = 'CarOpened') {
    const utcDateTime = new Date(at).toISOString();
    const events = this.eventsByCar.get(carId) ?? [];
    events.push({
      id: ++this.#lastId,
      dateTime: at,
      utcDateTime,
      userId,
      carId,
      type,
      userAgent: 'flinkey app',
      latitude: null,
      longitude: null,
    });
    this.eventsByCar.set(carId, events);
  }

  /** Assumed: that `uniqueId` is the field with the printed id. */
  #addProduct(uniqueId: string): Product {
    const id = ++this.#lastId;
    const numbers = { serialNumber: `SN${id}`, sapNumber: '01041302' };
    const product: Product = { id, uniqueId, ...numbers, type: 'flinkey Box' };
    this.products.set(id, product);
    return product;
  }
}

function printedId(id: number): string {
  const digits = (0xd0000000 + id).toString(16).toUpperCase();
  return digits.replace(/(..)(?!$)/g, '$1-');
}

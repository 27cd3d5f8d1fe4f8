/** Ways to wrap the platform. Each uses a Proxy, so that the name, the length and "[native code]" stay as they were. */

// oxlint-disable-next-line typescript/no-explicit-any -- the platform's own signatures vary
type Any = any;

type Side = 'get' | 'set';
export type Around<Self> = (call: () => Any, self: Self, args: Any[]) => unknown;
type After<Self> = (self: Self, args: Any[], result: Any) => void;

/** The object at a dotted path from the window, if this browser has it. */
export function lookUp(path: string): object | undefined {
  return path.split('.').reduce<Any>((object, name) => object?.[name], window) as object | undefined;
}

function wrap<Self>(native: () => unknown, around: Around<Self>): () => unknown {
  return new Proxy(native, {
    apply: (target, self: Self, args): unknown => around(() => Reflect.apply(target, self, args), self, args),
  });
}

function wrapAll<Self>(
  target: object | undefined,
  names: string | symbol,
  part: Side | 'value',
  around: Around<Self>,
): void {
  for (const name of typeof names === 'string' ? names.split(' ') : [names]) {
    const descriptor = target && Object.getOwnPropertyDescriptor(target, name);
    const native = descriptor?.[part];
    if (typeof native === 'function')
      Object.defineProperty(target, name, { ...descriptor, [part]: wrap(native, around) });
  }
}

/** Wraps each method in `names` that `target` has. `around` may change `args` before it calls on. */
export function wrapMethod<Self = Any>(target: object | undefined, names: string | symbol, around: Around<Self>): void {
  wrapAll(target, names, 'value', around);
}

/** Wraps an inherited method for one kind of object. What the app later puts in the original's place is still called. */
export function wrapInherited<Self = Any>(target: object, name: string, around: Around<Self>): void {
  const inherited = (): (() => unknown) => Reflect.get(Object.getPrototypeOf(target) as object, name) as () => unknown;
  const value = new Proxy(inherited(), {
    apply: (_first, self: Self, args): unknown => around(() => Reflect.apply(inherited(), self, args), self, args),
  });
  Object.defineProperty(target, name, { value, writable: true, configurable: true });
}

export function wrapAccessor<Self = Any>(
  target: object | undefined,
  names: string,
  side: Side,
  around: Around<Self>,
): void {
  wrapAll(target, names, side, around);
}

/** Calls `onUse` when a method or a getter is used, until the function that this returns is called. */
export function trap(target: object | undefined, name: string, onUse: () => void): () => void {
  const descriptor = target && Object.getOwnPropertyDescriptor(target, name);
  const side = descriptor?.get ? 'get' : 'value';
  if (!target || !descriptor?.configurable || typeof descriptor[side] !== 'function') return () => {};
  const ours = wrap(descriptor[side], (call) => {
    onUse();
    return call();
  });
  Object.defineProperty(target, name, { [side]: ours });
  return () => {
    // A test may have put its own stub on top.
    if (Object.getOwnPropertyDescriptor(target, name)?.[side] === ours) Object.defineProperty(target, name, descriptor);
  };
}

/** Sees each new instance first, so that our listeners run ahead of the app's. */
export function wrapConstructor<Instance>(name: string, made: (instance: Instance, args: Any[]) => void): void {
  const native = Reflect.get(window, name) as (new () => object) | undefined;
  if (!native) return;
  replaceConstructor(name, {
    construct(target, args, newTarget): object {
      const instance = Reflect.construct(target, args, newTarget) as object;
      made(instance as Instance, args);
      return instance;
    },
  });
}

export function replaceConstructor(name: string, handler: ProxyHandler<Any>): void {
  const native = Reflect.get(window, name) as { prototype: object };
  const proxy: unknown = new Proxy(native, handler);
  Reflect.set(window, name, proxy);
  Reflect.set(native.prototype, 'constructor', proxy);
}

/** Calls on, then tells `after`. */
export function afterwards<Self = Any>(after: After<Self>): Around<Self> {
  return (call, self, args) => {
    const result: unknown = call();
    after(self, args, result);
    return result;
  };
}

/** Tells `after` of each call of these methods, once it has returned. */
export function afterMethod<Self = Any>(target: object | undefined, names: string | symbol, after: After<Self>): void {
  wrapMethod(target, names, afterwards(after));
}

export function afterAccessor<Self = Any>(
  target: object | undefined,
  names: string,
  side: Side,
  after: After<Self>,
): void {
  wrapAccessor(target, names, side, afterwards(after));
}

/** A URL as the browser will resolve it. */
export function absolute(url: unknown): string {
  try {
    return new URL(String(url), document.baseURI).href;
  } catch {
    return String(url);
  }
}

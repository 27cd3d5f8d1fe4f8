import { engine } from '../harness/context.js';

/** Marks work that cannot be seen from outside. Returns the function that ends it. */
export function hold(label: string): () => void {
  return engine.hold(String(label ?? 'with no label'));
}

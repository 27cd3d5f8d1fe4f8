import type { InputAction } from '../../core/protocol/index.js';

export type Press = Omit<InputAction & { type: 'pointer' }, 'type' | 'x' | 'y'>;
export type Chord = Omit<InputAction & { type: 'keys' }, 'type'>;

/** The ways to act on a page: the app's own, or one of another site. `verb` is for a failure to say. */
export interface Hands<Target> {
  point(target: Target, verb: string, press: Press): Promise<void>;
  write(target: Target, verb: string, text: string, replaces: boolean): Promise<void>;
  press(target: Target | undefined, chord: Chord): Promise<void>;
  select(target: Target, options: string[]): Promise<void>;
  /** Clicks unless the box is `on` already. Gives a way to see, once the page has settled, whether it took. */
  check(target: Target, verb: string, on: boolean): Promise<(() => boolean) | undefined>;
  drag(target: Target, onto: Target): Promise<void>;
  upload(target: Target, paths: string[]): Promise<void>;
}

import type { Limits, Reason } from '../../../core/protocol/index.js';

/** Work whose length is known as it starts is waited for up to a limit. Beyond it are toasts, clocks and spinners. */

export function judgeTimer(delay: number, { timerLimit }: Limits): Reason | undefined {
  return delay > timerLimit ? 'long-timer' : undefined;
}

export function judgeInterval(period: number, { intervalLimit, timerLimit }: Limits): Reason | undefined {
  return period > Math.max(intervalLimit, timerLimit) ? 'slow-interval' : undefined;
}

export function judgeAnimation(duration: number, { animationLimit }: Limits): Reason | undefined {
  if (duration === Infinity) return 'endless-animation';
  return duration > animationLimit ? 'long-animation' : undefined;
}

import type { Scope } from '../engine/scope.js';
import { trackAnimations } from './animations.js';
import { trackBeacons } from './beacons.js';
import { trackCalls } from './calls.js';
import { trackConsole } from './console.js';
import { trackDownloads } from './downloads.js';
import { trackElements } from './elements.js';
import { trackFetch } from './fetch.js';
import { trackFonts } from './fonts.js';
import { trackFrameCallbacks } from './frame-callbacks.js';
import { trackFrames } from './frames.js';
import { trackHistory } from './history.js';
import { trackImports } from './imports.js';
import { trackIndexedDb } from './indexed-db.js';
import { trackInput } from './input.js';
import { trackJQuery } from './jquery.js';
import { trackLoad } from './load.js';
import { trackMedia } from './media.js';
import { trackMessages } from './messages.js';
import { trackNavigation } from './navigation.js';
import { trackUnobservedChanges } from './unobserved-changes.js';
import { trackRealTime } from './real-time.js';
import { trackRendering } from './rendering.js';
import { trackScrolling } from './scrolling.js';
import { trackSharedLoops } from './shared-loops.js';
import { trackSignals } from './signals.js';
import { trackSockets } from './sockets.js';
import { trackServiceWorkers } from './service-workers.js';
import { trackStorageEvents } from './storage-events.js';
import { trackStreams } from './streams.js';
import { trackSvg } from './svg.js';
import { trackTabs } from './tabs.js';
import { trackTimers } from './timers.js';
import { trackSteps } from './step-watch.js';
import { trackXhr } from './xhr.js';

/** Each kind of work has its tracker here. */
export const trackers: Array<(scope: Scope) => void> = [
  trackLoad,
  trackNavigation,
  trackDownloads,
  trackRealTime,
  // Ahead of the timers, whose native functions it saves.
  trackSignals,
  trackTimers,
  trackFrameCallbacks,
  trackXhr,
  trackFetch,
  trackBeacons,
  trackStreams,
  trackElements,
  trackMedia,
  trackFonts,
  trackImports,
  trackFrames,
  trackAnimations,
  trackSvg,
  trackSharedLoops,
  trackJQuery,
  trackScrolling,
  trackMessages,
  trackSockets,
  trackIndexedDb,
  trackCalls,
  trackServiceWorkers,
  // Ahead of the input, which is not to hear of its markers.
  trackStorageEvents,
  trackInput,
  trackHistory,
  trackUnobservedChanges,
  trackTabs,
  trackRendering,
  trackConsole,
  trackSteps,
];

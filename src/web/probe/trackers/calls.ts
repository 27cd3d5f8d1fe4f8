import type { Kind } from '../../../core/protocol/index.js';
import { afterwards, lookUp, wrapConstructor, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { judgeTimer } from '../rules/durations.js';
import type { Work, WorkSpec } from '../work/work.js';

type Table = Record<string, string>;

const STORAGE: Table = {
  'Cache.prototype': 'add addAll delete keys match matchAll put',
  'CacheStorage.prototype': 'delete has keys match open',
  'CookieStore.prototype': 'delete get getAll set',
  'FileSystemDirectoryHandle.prototype': 'getDirectoryHandle getFileHandle removeEntry resolve',
  'FileSystemFileHandle.prototype': 'createWritable getFile',
  'FileSystemWritableFileStream.prototype': 'seek truncate write',
  'IDBFactory.prototype': 'databases',
  'StorageManager.prototype': 'estimate getDirectory persisted',
};

/** Calls that always end. */
const CALLS: Table = {
  'BaseAudioContext.prototype': 'decodeAudioData',
  'Blob.prototype': 'arrayBuffer bytes text',
  'CSSStyleSheet.prototype': 'replace',
  'FontFace.prototype': 'load',
  'HTMLImageElement.prototype': 'decode',
  'ImageDecoder.prototype': 'decode',
  'MediaCapabilities.prototype': 'decodingInfo encodingInfo',
  'MediaDevices.prototype': 'enumerateDevices',
  'Navigator.prototype': 'getBattery requestMediaKeySystemAccess',
  'NavigatorUAData.prototype': 'getHighEntropyValues',
  'OfflineAudioContext.prototype': 'startRendering',
  'OffscreenCanvas.prototype': 'convertToBlob',
  'Permissions.prototype': 'query',
  PublicKeyCredential: 'isConditionalMediationAvailable isUserVerifyingPlatformAuthenticatorAvailable',
  'PushManager.prototype': 'getSubscription permissionState',
  'Request.prototype': 'arrayBuffer blob bytes formData json text',
  'ServiceWorkerContainer.prototype': 'getRegistration getRegistrations register',
  'ServiceWorkerRegistration.prototype': 'unregister update',
  'SubtleCrypto.prototype':
    'decrypt deriveBits deriveKey digest encrypt exportKey generateKey importKey sign unwrapKey verify wrapKey',
  WebAssembly: 'compile compileStreaming instantiate instantiateStreaming',
  'Worklet.prototype': 'addModule',
  window: 'createImageBitmap',
};

/** Calls that may wait for the user, or for the app itself. */
const UNCERTAIN: Table = {
  'AudioContext.prototype': 'close resume suspend',
  'Clipboard.prototype': 'read readText write writeText',
  'CredentialsContainer.prototype': 'create get store',
  'Document.prototype': 'exitFullscreen',
  'Element.prototype': 'requestFullscreen',
  'GPU.prototype': 'requestAdapter',
  'HTMLMediaElement.prototype': 'play',
  'LockManager.prototype': 'query request',
  'MediaDevices.prototype': 'getUserMedia',
  Notification: 'requestPermission',
  'RTCPeerConnection.prototype':
    'addIceCandidate createAnswer createOffer getStats setLocalDescription setRemoteDescription',
  'StorageManager.prototype': 'persist',
  'WakeLock.prototype': 'request',
  'WritableStream.prototype': 'close',
};

/** Platform calls that answer through a promise or a callback. */
export function trackCalls(scope: Scope): void {
  const { ledger, config } = scope;
  const short: WorkSpec['waitLimit'] = [config.replyLimit, 'stalled'];

  const follow = (
    target: object | undefined,
    label: string,
    name: string,
    kind: Kind,
    waitLimit?: WorkSpec['waitLimit'],
  ): void =>
    wrapMethod(target, name, (call) => {
      const result = call() as Promise<unknown> | undefined;
      return result instanceof Promise
        ? scope.follow(result, scope.start({ kind, label, key: name, waitLimit }))
        : result;
    });
  const followAll = (table: Table, kind: Kind, waitLimit?: WorkSpec['waitLimit']): void => {
    for (const [path, names] of Object.entries(table)) {
      const target = lookUp(path);
      for (const name of names.split(' ')) follow(target, `${path.split('.')[0]}.${name}()`, name, kind, waitLimit);
    }
  };
  followAll(STORAGE, 'storage');
  followAll(CALLS, 'call');
  followAll(UNCERTAIN, 'call', short);
  follow(Object.getPrototypeOf(document.fonts) as object, 'document.fonts.load()', 'load', 'font');
  follow(lookUp('Scheduler.prototype'), 'scheduler.yield()', 'yield', 'task');

  /** Wraps the first `count` arguments, any of which ends `work`. */
  const endBy = (args: unknown[], count: number, work: () => Work): void => {
    args.slice(0, count).forEach((callback, index) => {
      if (typeof callback !== 'function') return;
      args[index] = (...values: unknown[]): unknown => {
        ledger.finish(work());
        return callback(...values);
      };
    });
  };
  const withCallbacks = (path: string, name: string, count: number, waitLimit?: WorkSpec['waitLimit']): void =>
    wrapMethod(lookUp(path), name, (call, _self, args) => {
      endBy(args, count, () => work);
      const result: unknown = call();
      const work = scope.start({ kind: 'call', label: `${name}()`, waitLimit });
      return result;
    });
  withCallbacks('HTMLCanvasElement.prototype', 'toBlob', 1);
  for (const name of ['getCurrentPosition', 'watchPosition']) withCallbacks('Geolocation.prototype', name, 2, short);

  wrapMethod(lookUp('Scheduler.prototype'), 'postTask', (call, _self, args) => {
    const delay = Number(args[1]?.delay) || 0;
    const work = scope.start({
      kind: 'task',
      label: `scheduler.postTask(), ${delay} ms`,
      delay,
      skip: judgeTimer(delay, config),
    });
    endBy(args, 1, () => work);
    return scope.follow(call(), work);
  });

  const reads = new WeakMap<FileReader, Work>();
  wrapConstructor<FileReader>('FileReader', (reader) => {
    scope.listen(reader, 'load error loadend', (event) => {
      const work = reads.get(reader);
      // A listener may already have begun the next read.
      if (work && reader.readyState === reader.DONE) ledger.finish(work, event);
    });
  });
  wrapMethod(
    FileReader.prototype,
    'readAsArrayBuffer readAsBinaryString readAsDataURL readAsText',
    afterwards<FileReader>((reader) =>
      reads.set(
        reader,
        scope.start({ kind: 'call', label: 'FileReader', over: () => reader.readyState !== reader.LOADING }),
      ),
    ),
  );
}

// Events that the platform fires in a later task than the call that causes them. Each starts the work that ends its case.
const SOON = '(() => setTimeout(end, 200))';
/** Five seconds of silence, which has loaded before the click. */
const SOUND = `const bytes = new Uint8Array(40044).fill(128), view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode('RIFF....WAVEfmt ....................data'));
  [[4, 40036], [16, 16], [20, 0x10001], [24, 8000], [28, 8000], [32, 0x80001], [40, 40000]].forEach(([at, value]) => view.setUint32(at, value, true));
  window.sound = new Audio(URL.createObjectURL(new Blob([bytes], { type: 'audio/wav' })));`;
const STREAM = `document.createElement('canvas').getContext('2d').canvas.captureStream()`;

export const LATE_EVENTS = {
  'dialog that closes': {
    html: '<dialog id="modal" open></dialog>',
    click: `modal.onclose = ${SOON}; modal.close();`,
  },
  popover: { html: '<p id="tip" popover></p>', click: `tip.ontoggle = ${SOON}; tip.showPopover();` },
  'selection in a field': {
    html: '<input id="field" value="abc">',
    load: 'field.focus();',
    click: `field.onselect = ${SOON}; field.setSelectionRange(0, 2);`,
  },
  'unhandled rejection': {
    click: `onunhandledrejection = (event) => { event.preventDefault(); ${SOON}(); }; Promise.reject(1);`,
  },
  'policy violation': {
    html: '<p id="box"></p>',
    load: `document.head.append(Object.assign(document.createElement('meta'), { httpEquiv: 'content-security-policy', content: "style-src 'none'" }));`,
    click: `document.addEventListener('securitypolicyviolation', ${SOON}); box.setAttribute('style', 'color: red');`,
  },
  'performance entry': {
    click: `new PerformanceObserver(${SOON}).observe({ type: 'mark' }); performance.mark('a');`,
  },
  volume: { click: `const a = new Audio(); a.onvolumechange = ${SOON}; a.muted = true;` },
  'media that loads': { click: `${SOUND} sound.onloadedmetadata = sound.onerror = ${SOON};` },
  'media that seeks': {
    load: SOUND,
    click: `sound.onseeked = ${SOON}; sound.readyState ? (sound.currentTime = 2) : ${SOON}();`,
  },
  'text track': {
    click: `const v = document.createElement('video'); v.textTracks.onaddtrack = ${SOON}; v.addTextTrack('captions');`,
  },
  captions: {
    html: '<video id="film"></video>',
    click: `const t = Object.assign(document.createElement('track'), { src: '/slow?wait=200&type=text/vtt&body=WEBVTT' }); t.onload = t.onerror = ${SOON}; film.append(t); t.track.mode = 'hidden';`,
  },
  'audio context': { load: 'window.audio = new AudioContext();', click: `audio.close().then(${SOON});` },
  'audio worklet': {
    click: `new OfflineAudioContext(1, 128, 8000).audioWorklet.addModule('/slow?wait=200&type=text/javascript').finally(${SOON});`,
  },
  recorder: {
    click: `if (!window.MediaRecorder?.isTypeSupported('video/webm')) return ${SOON}(); const r = new MediaRecorder(${STREAM}); r.onstop = ${SOON}; r.start(); r.stop();`,
  },
  'peer statistics': {
    click: `if (!window.RTCPeerConnection) return ${SOON}(); window.c = new RTCPeerConnection(); c.getStats().then(${SOON});`,
  },
  'dropped text': {
    click: `const d = new DataTransfer(); d.items.add('a', 'text/plain'); d.items[0].getAsString(${SOON});`,
  },
  'media capabilities': {
    click: `navigator.mediaCapabilities.decodingInfo({ type: 'file', video: { contentType: 'video/webm; codecs=vp8', width: 9, height: 9, bitrate: 9, framerate: 9 } }).then(${SOON});`,
  },
  'lock that is let go': {
    load: `navigator.locks.request('a', () => new Promise((r) => (window.release = r))); navigator.locks.request('a', ${SOON});`,
    click: `release();`,
  },
  'socket that closes': {
    load: `window.s = new WebSocket('ws://' + location.host + '/?');`,
    click: `s.onclose = ${SOON}; s.close();`,
  },
  'database that changes version': {
    load: `const r = indexedDB.open('v' + (window.n = Math.random())); r.onsuccess = () => r.result.onversionchange = () => { r.result.close(); ${SOON}(); };`,
    click: `indexedDB.deleteDatabase('v' + n);`,
  },
  'media source': {
    click: `const m = new MediaSource(); m.onsourceopen = ${SOON}; window.v = document.createElement('video'); v.src = URL.createObjectURL(m);`,
  },
};

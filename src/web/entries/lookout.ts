/** A worker that holds a copy of what the page has yet to send to Node, and sends it if the page falls silent. */
const PATIENCE = 100;

let copy: string | undefined;
let isFresh = false;

// The first message is the address of the channel.
self.addEventListener('message', ({ data }) => connect(data as string), { once: true });

function connect(url: string): void {
  const socket = new WebSocket(url);
  socket.addEventListener('open', () => {
    postMessage('ready');
    look(socket);
  });
  self.addEventListener('message', ({ data }) => {
    copy = data as string;
    isFresh = true;
  });
}

function look(socket: WebSocket): void {
  if (copy !== undefined && !isFresh) {
    socket.send(copy);
    copy = undefined;
  }
  isFresh = false;
  self.setTimeout(() => look(socket), PATIENCE);
}

export interface Download {
  name: string;
  text(): Promise<string>;
  bytes(): Promise<Uint8Array>;
}

export function toDownload(name: string, bytes: () => Promise<Uint8Array>): Download {
  return { name, bytes, text: async () => new TextDecoder().decode(await bytes()) };
}

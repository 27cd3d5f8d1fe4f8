import type { Loader } from 'esbuild';

const FILES = 'apng avif bmp gif ico jpeg jpg png svg webp eot otf ttf woff woff2 mp3 mp4 ogg wav webm pdf';

/** An import of an image, a font or the like gives its URL. */
export const LOADERS: Record<string, Loader> = {
  '.html': 'text',
  '.txt': 'text',
  ...Object.fromEntries(FILES.split(' ').map((ending) => [`.${ending}`, 'file'])),
};

/** Any JavaScript file may hold JSX. */
export function loaderOf(file: string): Loader {
  if (/\.[cm]?ts$/i.test(file)) return 'ts';
  return /\.tsx$/i.test(file) ? 'tsx' : 'jsx';
}

/** A page on the app's origin, through which Node specs clear its storage. */
import { provide } from '../harness/context.js';
import { clearStorage, prepareStorage, presetCookies } from '../../helpers/dom/storage.js';

for (const [name, value] of Object.entries({ clearStorage, prepareStorage, presetCookies })) provide(name, value);

/** A page on the app's origin, through which Node specs clear its storage. */
import { prepareStorage } from '../../helpers/dom/storage.js';
import { engine, provide } from '../harness/context.js';

provide('prepareStorage', (clear: boolean) => prepareStorage(engine, clear));

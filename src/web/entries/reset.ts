/** A page on the app's origin, through which Node specs clear its storage. */
import { provide } from '../harness/context.js';
import { prepareStorage } from '../harness/storage.js';

provide('prepareStorage', prepareStorage);

/** A page on the app's origin, through which Node specs clear its storage. */
import { provide } from '../context.js';
import { prepareStorage } from '../storage.js';

provide('prepareStorage', prepareStorage);

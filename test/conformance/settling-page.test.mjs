import { testSettling } from './settling.mjs';

testSettling('page');

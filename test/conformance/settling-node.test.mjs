import { testSettling } from './settling.mjs';

testSettling('node');

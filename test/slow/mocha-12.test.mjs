import { testOnMocha } from '../e2e/on-mocha.mjs';

testOnMocha(12);

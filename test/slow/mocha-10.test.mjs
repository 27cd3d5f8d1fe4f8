import { testOnMocha } from './on-mocha.mjs';

testOnMocha(10);

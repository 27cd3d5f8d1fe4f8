import { testOnMocha } from './on-mocha.mjs';

testOnMocha();

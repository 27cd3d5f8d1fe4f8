import { testConformance } from '../conformance/suite.mjs';

testConformance('webkit');

// One file for both promises, so that each release is built once.
import { interfaceTests } from './interface';
import { forEachRelease } from './releases';
import { storedTests } from './stored';

forEachRelease((test) => {
  interfaceTests(test);
  storedTests(test);
});

import { AutowaitError } from '../../core/text/errors.js';
import { OtherTabs } from '../../helpers/page/other-tabs.js';
import { fromAnswer } from '../../helpers/page/page-function.js';
import { driver } from './channel.js';

export const otherTabs = new OtherTabs(async (request) => {
  const answer = await driver()?.call('tabs', request);
  if (!answer)
    throw new AutowaitError('tabs needs a browser that autowait drives. Run this test with mocha --require autowait.');
  return fromAnswer(answer);
});

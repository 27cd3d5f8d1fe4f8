import { AutowaitError } from '../../core/text/errors.js';
import { fileInputOf } from '../dom/fields.js';
import { handOver } from '../dom/handover.js';
import { inPage } from '../page/page-function.js';
import { type Subject, subjectOf, userAction } from './action.js';
import { aim, type Target } from './targets.js';

/** Paths start from the project's folder. The input may be hidden. */
export function upload(target: Target, ...paths: string[]): Promise<void> {
  return userAction('upload', async (call) => {
    const files: unknown[] = paths.flat();
    if (files.length === 0 || !files.every((path) => typeof path === 'string'))
      throw new AutowaitError(
        'user.upload() takes a target and the path of each file: user.upload("#photo", "test/me.png").',
      );
    const subject = subjectOf(call, 'upload to', target);
    await call.retry(subject.action, (page) => page.run(findInput, subject, files.length));
    await call.page.upload(files);
  });
}

const findInput = inPage('upload', (context, { target, action }: Subject, count: number) => {
  const field = fileInputOf(aim(context, target, { hidden: true, enabled: true }).element, count, action);
  // WebDriver would add to the files that are there.
  field.value = '';
  handOver(field);
});

import { AutowaitError, PageError } from '../../core/text/errors.js';
import { addListener } from '../../web/probe/platform/natives.js';
import { fileInputOf } from '../dom/fields.js';
import { type Chooser, interceptChoosers } from '../dom/file-chooser.js';
import { handOver } from '../dom/handover.js';
import { defer, inPage, resume } from '../page/page-function.js';
import { ignoreLeaving, type Input, send, settleMidway, type Subject, subjectOf, userAction } from './action.js';
import { pointerInput } from './delivery.js';
import { aim, type Target } from './targets.js';

/** Paths start from the project's folder. The target is a file input, which may be hidden, or what opens a file chooser. */
export function upload(target: Target, ...paths: string[]): Promise<void> {
  return userAction('upload', async (call) => {
    const files: unknown[] = paths.flat();
    if (files.length === 0 || !files.every((path) => typeof path === 'string'))
      throw new AutowaitError(
        'user.upload() takes a target and the path of each file: user.upload("#photo", "test/me.png").',
      );
    const subject = subjectOf(call, 'upload to', target);
    const { actions } = await send(call, subject, begin);
    if (actions.length > 0) await settleMidway(call);
    const answer = await call.page.run(handOverInput, subject.action, files.length);
    await call.page.upload(files);
    call.page.noteAction();
    if (answer) await call.retry(subject.action, (page) => page.run(resume, answer).catch(ignoreLeaving));
  });
}

/** In the page: what is to get the files. */
let chooser: Partial<Chooser> | undefined;
let stopIntercepting: (() => void) | undefined;

const begin = inPage('upload', (context, subject: Subject): Input => {
  const { element } = aim(context, subject.target, { hidden: true, enabled: true });
  const input = fileInputOf(element);
  chooser = input ? { input, multiple: input.multiple } : undefined;
  if (input) return { actions: [] };
  const click = pointerInput(context, subject, { press: 'click' });
  stopIntercepting?.();
  stopIntercepting = interceptChoosers(element.ownerDocument.defaultView as typeof window, (opened) => {
    chooser ??= opened;
  });
  return click;
});

/** A driver can give files only to an input in the page. For any other chooser, one of ours takes them and passes them on. */
const handOverInput = inPage('handOverInput', ({ window: { document } }, action: string, count: number) => {
  stopIntercepting?.();
  if (!chooser)
    throw new AutowaitError(
      `Could not ${action}: it is no <input type="file">, and a click on it opened no file chooser. Aim at the input, even if it is hidden.`,
    );
  const { input, multiple, answer } = chooser;
  if (count > 1 && !multiple)
    throw new AutowaitError(`Could not ${action}: it takes one file, and ${count} were given.`);
  if (input?.isConnected) {
    // WebDriver would add to the files that are there.
    input.value = '';
    return void handOver(input);
  }
  const standIn = Object.assign(document.createElement('input'), { type: 'file', multiple, hidden: true });
  for (const type of ['input', 'change']) addListener.call(standIn, type, (event) => event.stopPropagation());
  handOver(document.documentElement.appendChild(standIn));
  return defer(() => {
    if (!standIn.files?.length) throw new PageError('not-ready', 'the files never reached the page');
    standIn.remove();
    answer?.(standIn.files);
  });
});

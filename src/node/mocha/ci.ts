/** What a CI server wants to know of a run. Both go by the runner's events, which also come from workers. */
import type { MochaClass, Runnable, Runner } from '../../core/steps/mocha.js';
import { notice } from '../process/notice.js';

type WithAttachments = Runnable & { attachments?: string[] };

interface XUnit {
  test(test: WithAttachments, ...rest: unknown[]): void;
  write(line: string): void;
}

export function listFlaky(runner: Runner): void {
  const lines: string[] = [];
  runner.on('pass', (test: Runnable) => {
    if (test.currentRetry() > 0) lines.push(`\n  - ${test.fullTitle()} (at try ${test.currentRetry() + 1})`);
  });
  runner.once('end', () => {
    const count = lines.length === 1 ? '1 test is' : `${lines.length} tests are`;
    if (lines.length > 0) notice(`${count} flaky, and passed only on a retry:${lines.join('')}`);
  });
}

/** mocha-junit-reporter reads `attachments`, as it hears of the failure. */
export function attachScreenshots(runner: Runner): void {
  runner.prependListener('fail', (test: WithAttachments, error: Error | undefined) => {
    const path = /^Screenshot: (.*\.png)$/m.exec(String(error?.message))?.[1];
    if (path) test.attachments = [...(test.attachments ?? []), path];
  });
}

/** Has Mocha's own `xunit` reporter link them, in the form that Jenkins and GitLab read. */
export function patchXUnit(Mocha: MochaClass): void {
  const prototype = (Mocha.reporters.XUnit as { prototype: XUnit } | undefined)?.prototype;
  if (!prototype) return;
  const { test: writeTest } = prototype;
  prototype.test = function (this: XUnit, test, ...rest): void {
    const { write } = this;
    const links = test.attachments?.map(
      (path) => `[[ATTACHMENT|${path.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}]]`,
    );
    if (links)
      this.write = (line): void =>
        write.call(
          this,
          line.replace(/<\/testcase>$/, (end) => `<system-out>${links.join('\n')}</system-out>${end}`),
        );
    try {
      writeTest.call(this, test, ...rest);
    } finally {
      this.write = write;
    }
  };
}

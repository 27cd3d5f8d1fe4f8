import type { Notes, TabRequest } from '../../core/protocol/index.js';

/** Tabs that talk without end must not hold up the run. */
const MAX_ROUNDS = 8;

export interface TabsReport extends Pick<Notes, 'errors' | 'failedRequests'> {
  activity: string;
}

/** The app's own page, as its settle sees it. */
export interface OwnTab {
  /** Whether it may just have opened a tab. */
  hasOpened: boolean;
  /** Whether it has certainly asked for one since the last settle. */
  isExpected: boolean;
  /** Gives a server the time to tell one tab what another has done. */
  pause(): Promise<void>;
  /** Settles again, and gives a number that changes whenever it has done something. */
  settle(): Promise<number>;
  note(list: 'errors' | 'failedRequests', text: string): void;
}

/** The tabs beside the app's own, for one spec file. Node drives them. */
export class OtherTabs {
  /** The numbers of those that the app has opened. */
  seen: number[] = [];
  /** To reach a tab takes the focus from the app, so they are left alone until the file asks for one. */
  isUsed = false;
  #activity = '';

  constructor(readonly ask: (request: TabRequest) => Promise<unknown>) {}

  /** Follows the app's own settle. What one tab does may set off another, so it goes round until none has done more. */
  async settle(own: OwnTab): Promise<void> {
    if (own.hasOpened || this.isUsed)
      this.seen = (await this.ask({ do: 'list', isExpected: own.isExpected })) as number[];
    for (let round = 0; this.isUsed && round < MAX_ROUNDS; round++) {
      const report = (await this.ask({ do: 'settle' })) as TabsReport;
      for (const list of ['errors', 'failedRequests'] as const)
        for (const text of report[list]) own.note(list, `In another tab: ${text}`);
      if (!report.activity && round === 0) return;
      const activity = `${report.activity} ${await own.settle()}`;
      if (activity === this.#activity) return;
      this.#activity = activity;
      await own.pause();
    }
  }

  endFile(): void {
    this.seen = [];
    this.isUsed = false;
  }
}

import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { load } from './load.mjs';

const { Rpc } = await load('core/protocol/rpc');
const { Inbox } = await load('node/session/inbox');

test("each of a page's messages is read once and in order, whenever its lookout's copies come", () => {
  const deeds = fc.array(fc.constantFrom('later', 'tell', 'flush', 'copy', 'arrives', 'copy arrives'), {
    size: 'medium',
  });
  fc.assert(
    fc.property(deeds, (list) => {
      const [direct, copies, inbox] = [[], [], new Inbox()];
      const page = new Rpc((text) => direct.push(text), {});
      let count = 0;
      const does = {
        later: () => page.tellLater('number', count++),
        tell: () => page.tell('number', count++),
        flush: () => page.flush(),
        copy: () => copies.push(page.unsent),
        arrives: () => direct.length > 0 && inbox.add(direct.shift()),
        'copy arrives': () => copies.length > 0 && inbox.addCopy(copies.shift()),
      };
      for (const deed of list) does[deed]();
      // The page freezes, and its last copy overtakes what is under way.
      for (const text of [...copies, page.unsent]) inbox.addCopy(text);
      for (const text of direct) inbox.add(text);
      for (let index = 0; index < count; index++) assert.equal(JSON.parse(inbox.take()).value, index);
      assert.equal(inbox.take(), undefined);
    }),
  );
});

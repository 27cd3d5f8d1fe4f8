import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { project } from '../support/project.mjs';
import { zip } from '../support/zip.mjs';
import { load } from './load.mjs';

const { sharedFolder } = await load('node/browsers/firefox-sandbox');
const { checkOptions, writeProfile } = await load('node/browsers/firefox-profile');

test('a snap or a Flatpak of Firefox gets a folder that it can see', () => {
  const folderOf = (paths, script = '', platform = 'linux') =>
    sharedFolder({ platform, home: '/home/kim', paths, script });
  const snap = '/home/kim/snap/firefox/common';
  assert.equal(folderOf(['/snap/bin/firefox', '/usr/bin/snap']), snap);
  assert.equal(folderOf(['/var/lib/snapd/snap/bin/firefox']), snap);
  assert.equal(folderOf(['/usr/bin/ff', '/snap/firefox/17/usr/lib/firefox/firefox']), snap);
  assert.equal(folderOf(['/usr/bin/firefox'], '#!/bin/sh\nexec /snap/bin/firefox "$@"'), snap);
  assert.equal(folderOf(['/snap/bin/firefox_beta']), '/home/kim/snap/firefox_beta/common');
  assert.equal(
    folderOf(['/var/lib/flatpak/exports/bin/org.mozilla.firefox']),
    '/home/kim/.var/app/org.mozilla.firefox/cache',
  );
  assert.equal(folderOf(['/usr/bin/firefox'], '#!/bin/sh\nexec firefox-esr "$@"'), undefined);
  assert.equal(folderOf(['/opt/snap/firefox/firefox']), undefined);
  for (const platform of ['darwin', 'win32']) assert.equal(folderOf(['/snap/bin/firefox'], '', platform), undefined);
});

function profileFor(given) {
  const options = { args: [], prefs: { ours: 2 }, ...given };
  const folder = join(project(), 'profile');
  checkOptions(options);
  const args = writeProfile(folder, options);
  return { args, folder, read: (name) => readFileSync(join(folder, name), 'utf8') };
}

const FILES = { 'user.js': 'user_pref("theirs", 1);', 'deep/ü.txt': 'kept', MarionetteActivePort: '1' };

test("a given profile is used, with our preferences after its own and without the last run's port", () => {
  const source = project(FILES);
  for (const options of [
    { profile: zip(FILES).toString('base64'), args: ['-a', '-b'] },
    { profile: zip(FILES, { stored: true }).toString('base64'), args: ['-a', '-b'] },
    { args: ['-a', '-profile', source, '-b'] },
    { args: ['-a', `--profile=${source}`, '-b'] },
  ]) {
    const { args, folder, read } = profileFor(options);
    assert.deepEqual(args, ['-a', '-b']);
    assert.equal(read('deep/ü.txt'), 'kept');
    assert.match(read('user.js'), /^user_pref\("theirs", 1\);\n.*user_pref\("ours",2\);/s);
    assert.equal(existsSync(join(folder, 'MarionetteActivePort')), false);
  }
  assert.equal(readFileSync(join(source, 'user.js'), 'utf8'), FILES['user.js']);
});

test('options that Firefox alone cannot follow are refused by name', () => {
  for (const [options, pattern] of [
    [{ profile: '/home/kim/profile' }, /"profile" that could not be unpacked: invalid zip data/],
    [{ profile: zip({ '../out': '' }).toString('base64') }, /lies outside/],
    [{ profile: 1 }, /base64 as "profile"/],
    [{ profile: 'AAAA', args: ['-profile', '.'] }, /both/],
    [{ args: ['-profile'] }, /no folder after/],
    [{ args: ['-profile', join(project(), 'none')] }, /could not be copied/],
    [{ args: ['-P', 'work'] }, /by its name/],
    [{ env: { A: 1 } }, /strings as "env"/],
    [{ androidPackage: 'a' }, /"androidPackage".*geckodriver/],
  ])
    assert.throws(() => profileFor(options), pattern);
});

import { getText, user, visit } from 'autowait/page';

for (let number = 1; number <= 10; number++)
  it(`files issue ${number}`, async () => {
    await visit('/');
    await user.fill('#query', `q${number}`);
    expect(await getText('#found')).to.equal(`1 match for q${number}`);
    await user.click('#more');
    await user.click('#new');
    await user.fill('#title', String(number));
    await user.click('#create');
    expect(await getText('h1')).to.equal(String(number));
  });

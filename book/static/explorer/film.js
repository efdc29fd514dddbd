// One live run as a sequence of frames, in which those of a gap crossing are marked slow.
// A frame is {evaluations, members, archived, trails, caption, slow}; solutions are their numbers
// of ones. A trail lists the ancestors of 1ⁿ or 0ⁿ, from the last one outside the gap.
const film = (() => {
  const LEAD = 30; // generations by which the run is ahead, so that a crossing is seen coming

  const inGap = (ones, { n, k }) => ones % n > 0 && (ones < k || ones > n - k);
  const nameOf = (ones) => (ones ? "1ⁿ" : "0ⁿ");

  function describe(trail, { evaluations }, setting) {
    const past = trail.filter((step) => step.born <= evaluations);
    const { ones, born, crossed } = past.at(-1);
    const by = crossed ? "Crossover and mutation make" : "Mutation makes";
    if (past.length === 1) return `Slow motion: watch the ringed solution with ${ones} ones.`;
    if (evaluations - born >= evolution.countOffspring(setting)) {
      return "The stepping stone survives another generation.";
    }
    if (inGap(ones, setting)) {
      const [stone, from] = [`a stepping stone with ${draw.count(ones, "one")}`, past.at(-2).ones];
      return `${by} ${stone}, from ${from}. It is dominated, but it survives for now.`;
    }
    const stones = trail.filter((step) => inGap(step.ones, setting)).length;
    const way = stones ? `by way of ${draw.count(stones, "stepping stone")}` : "in one jump";
    return `${by} ${nameOf(ones)}: the gap is crossed ${way}.`;
  }

  function* frames(setting, seed) {
    const { n, mu, archive, target } = setting;
    const run = new evolution.Run(setting, seed, onBirth);
    const reached = new Set([0, n].filter((ones) => run.holds(ones)));
    const arrivals = [];
    let [archived, trails, ahead] = [[], [], []];

    // Of two parents, the trail follows the one whose number of ones is nearer to the child's.
    function onBirth(child, x, y) {
      const { ones } = child;
      const arrives = ones % n === 0 && !reached.has(ones);
      child.trail = null;
      if (arrives || inGap(ones, setting)) {
        const parent = y && Math.abs(y.ones - ones) < Math.abs(x.ones - ones) ? y : x;
        child.trail = parent.trail ?? [{ ones: parent.ones, born: 0 }];
        const step = { ones, born: run.evaluations, crossed: y !== null };
        if (parent.ones !== ones) child.trail = [...child.trail, step];
      }
      if (arrives) {
        reached.add(ones);
        arrivals.push(child.trail);
      }
      if (archive && !inGap(ones, setting) && !archived.includes(ones)) {
        archived = [...archived, ones];
      }
    }

    function snapshot(caption) {
      const members = [];
      for (let i = 0; i < mu; i++) members.push(run.Q[i].ones);
      return { evaluations: run.evaluations, members, archived, trails, caption, slow: false };
    }

    yield snapshot("The population starts at random, and must cross the shaded gaps.");
    while (!run.solved) {
      ahead.push(snapshot("Fast forward."));
      run.step();
      for (const trail of arrivals.splice(0)) {
        const past = [...ahead.splice(0), snapshot()];
        const leaves = past.findIndex((frame) => frame.evaluations >= trail[1].born);
        trails = [...trails, trail];
        for (const frame of past.slice(Math.max(0, leaves - 1))) {
          yield { ...frame, trails, caption: describe(trail, frame, setting), slow: true };
        }
      }
      if (ahead.length > LEAD) yield ahead.shift();
    }
    const holder = archive ? "archive" : "population";
    return snapshot(target === "ones" ? "1ⁿ is found." : `The ${holder} holds the whole front.`);
  }

  return { frames, inGap };
})();

// The Python that measures a view's curves with `spu_lib.sweep`.
function sweepCall(view) {
  const { axis, n, k, target } = view;
  const all = views.series(view);
  const kind = explorerData.algorithms[view.algorithm].type;
  let rounds = false;

  // `theory.leastMu`, in whole numbers.
  function leastMu({ algorithm, p_s }) {
    const sms = algorithm === "SMS-EMOA";
    const [below, above] = views.fraction(sms ? 1 - p_s : (1 - 2 * p_s) / 4);
    const product = `${above} * (p.n - 2 * p.k + ${sms ? 4 : 3})`;
    rounds = below > 1;
    return rounds ? `math.ceil(${product} / ${below})` : product;
  }

  function entry({ label, setting }, i) {
    const grows = i > 0 && view.compare === "large" && (axis === "n" || axis === "k");
    const mu = grows ? leastMu(setting) : setting.mu;
    const shares = `p_s=${views.text(setting.p_s)}, p_c=${views.text(setting.p_c)}`;
    const archive = setting.archive ? ", archive=True" : "";
    return `    "${label}": ${grows ? "lambda p: " : ""}${kind}(${mu}, ${shares}${archive}),`;
  }

  const entries = all.map(entry);
  const values = views.spread(view, all, 8).map(views.text).join(", ");
  return [
    ...(rounds ? ["import math", ""] : []),
    `from spu_lib import ${kind}, OneJumpZeroJump, sweep`,
    "",
    "algorithms = {",
    ...entries,
    "}",
    `problem = OneJumpZeroJump(n=${n}, k=${k})`,
    `curve = sweep(algorithms, problem, ${axis}=[${values}], target="${target}")`,
    "print(curve)",
    "curve.plot()",
  ].join("\n");
}

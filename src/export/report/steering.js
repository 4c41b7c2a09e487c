"use strict";
(() => {
  const form = document.querySelector("#steering form");
  const all = (selector, within = form) => [...within.querySelectorAll(selector)];
  const number = (text) => (text === undefined || text === "" ? null : Number(text));
  // Each plan is its criteria and then its decisions. The chosen plan comes first.
  const plans = JSON.parse(form.dataset.plans);
  const meps = Number(form.dataset.meps);
  // Differences below this share of a range are rounding.
  const NOISE = 1e-9;

  const criteria = all(".criterion").map((card, place) => {
    const own = { card, place, word: card.dataset.word };
    for (const name of ["sign", "weight", "scale", "reservation", "rfp", "limit", "best", "worst", "range"]) {
      own[name] = number(card.dataset[name]);
    }
    own.start = { rfp: own.rfp, limit: own.limit };
    own.share = (value) => (value - own.worst) / (own.best - own.worst);
    own.clean = (value) => (Math.abs(value) < NOISE * own.range ? 0 : value);
    return own;
  });

  function show(value, digits = 5) {
    const size = Math.abs(value);
    if (size !== 0 && (size < 1e-4 || size >= 1e15)) return value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
    const text = value.toLocaleString("en", { maximumSignificantDigits: digits, useGrouping: size >= 1e4 });
    return text.replaceAll(",", "\u202f").replace(/^-0$/, "0");
  }

  // The largest miss plus MEPS times their sum, as HYBRID defines it; and that sum, which breaks ties.
  function achievement(plan) {
    const misses = criteria.filter((own) => own.weight !== null).map((own) => {
      const scale = own.reservation !== null ? Math.abs(own.reservation - own.rfp) : own.scale ?? Math.max(1, Math.abs(own.rfp));
      return (own.weight / scale) * own.sign * (plan[own.place] - own.rfp);
    });
    const sum = misses.reduce((a, b) => a + b, 0);
    return [Math.max(...misses) + meps * sum, sum];
  }

  function nearest() {
    const keeps = (plan) => (own) => own.limit === null || own.sign * (plan[own.place] - own.limit) <= NOISE * own.range;
    let best = null;
    for (const plan of plans.filter((plan) => criteria.every(keeps(plan)))) {
      const [value, sum] = achievement(plan);
      const isBetter = best === null || value < best.value - NOISE || (value <= best.value + NOISE && sum < best.sum - NOISE);
      if (isBetter) best = { plan, value, sum };
    }
    return best?.plan;
  }

  function drawBar(within, share, mark) {
    const percent = (own) => `${100 * Math.min(1, Math.max(0, own))}%`;
    within.querySelector(".bar i").style.width = percent(share);
    within.querySelector(".bar b").style.left = percent(mark);
  }

  function drawCriteria(plan) {
    for (const own of criteria) {
      const [value, chosen] = [plan?.[own.place], plans[0][own.place]];
      const gain = own.sign * (chosen - value);
      const change = Math.abs(gain) <= NOISE * own.range ? "as chosen" : `${show(Math.abs(gain), 3)} ${gain > 0 ? "better" : "worse"}`;
      const output = own.card.querySelector("output");
      output.textContent = plan ? show(own.clean(value)) : "–";
      output.dataset.value = value ?? "";
      own.card.querySelector(".value small").textContent = plan ? change : "";
      drawBar(own.card, plan ? own.share(value) : 0, own.share(chosen));
    }
  }

  const lines = all(".line").map((row, place) => {
    const column = criteria.length + place;
    return { row, column, size: plans.reduce((size, plan) => Math.max(size, Math.abs(plan[column])), Number.MIN_VALUE) };
  });

  function drawDecisions(plan) {
    for (const { row, column, size } of lines) {
      const table = row.closest("table");
      const peers = "oneUnit" in table.dataset ? lines.filter((own) => own.row.closest("table") === table) : [{ size }];
      const largest = Math.max(...peers.map((own) => own.size));
      const value = plan && (Math.abs(plan[column]) < NOISE * size ? 0 : plan[column]);
      row.cells[1].textContent = !plan ? "–" : "switch" in row.dataset ? (value ? "on" : "off") : show(value);
      drawBar(row, plan ? Math.abs(value) / largest : 0, Math.abs(plans[0][column]) / largest);
    }
  }

  function drawFront(plan) {
    for (const ring of all("#front circle.ring", document)) {
      ring.setAttribute("visibility", plan ? "visible" : "hidden");
      for (const axis of plan ? ["x", "y"] : []) {
        const [place, low, high, from, to] = JSON.parse(ring.dataset[axis]);
        ring.setAttribute(`c${axis}`, from + ((plan[place] - low) / (high - low)) * (to - from));
      }
    }
  }

  function command() {
    const words = [form.dataset.command];
    for (const { word, weight, rfp, limit, start } of criteria) {
      // A name that starts with a minus would be read as a flag.
      const flag = (name) => `--${name}${/^'?-/.test(word) ? "=" : " "}${word}`;
      if (weight !== null) words.push(`${flag("rfp")}=${rfp}`);
      if (limit !== null) words.push(`${flag("limit")}=${limit}`);
      else if (start.limit !== null) words.push(flag("no-limit"));
    }
    return words.join(" ");
  }

  function verdict(plan) {
    if (!plan) return "No plan on this page keeps all these limits.";
    if (plan === plans[0]) return "This is the chosen plan.";
    const meets = (own) => own.weight === null || own.sign * (plan[own.place] - own.rfp) <= NOISE * own.range;
    return criteria.every(meets) ? "This plan meets all your wishes." : "Of the plans on this page, this one comes nearest to your wishes.";
  }

  function update(typedIn) {
    for (const own of criteria) {
      for (const [name, selector] of [["rfp", ".wish"], ["limit", ".limit"]]) {
        const [slider, field] = all(`${selector} input`, own.card);
        if (!slider) continue;
        const text = own[name] === null ? "" : String(Number(own.clean(own[name]).toPrecision(7)));
        slider.value = own[name] === null ? 0 : Math.round(own.share(own[name]) * slider.max);
        slider.setAttribute("aria-valuetext", text || "none");
        if (field !== typedIn) field.value = text;
      }
    }
    const plan = nearest();
    drawCriteria(plan);
    drawDecisions(plan);
    drawFront(plan);
    form.querySelector(".verdict").textContent = verdict(plan);
    form.querySelector(".command").textContent = command();
  }

  // A round number within a twentieth of a step, so that the slider stays where it was put.
  function levelAt(own, slider) {
    const step = (own.best - own.worst) / slider.max;
    if (slider.value === slider.max) return own.best;
    const exponent = Math.floor(Math.log10(Math.abs(step) / 10));
    return Number(`${Math.round((own.worst + step * slider.value) / 10 ** exponent)}e${exponent}`);
  }

  form.addEventListener("input", ({ target }) => {
    const own = criteria.find((one) => one.card.contains(target));
    const isLimit = target.closest(".limit") !== null;
    const isSlider = target.type === "range";
    const level = !isSlider ? number(target.value) : isLimit && target.value === "0" ? null : levelAt(own, target);
    if (isLimit) own.limit = level;
    // A wish at its reservation level would have no scale.
    else if (level !== null) own.rfp = level === own.reservation ? level + (own.best - own.worst) / 1e4 : level;
    update(target);
  });
  form.addEventListener("change", () => update());
  form.addEventListener("submit", (event) => event.preventDefault());
  form.querySelector("button").addEventListener("click", () => {
    criteria.forEach((own) => Object.assign(own, own.start));
    update();
  });
  all(".scripted", document).forEach((element) => (element.hidden = false));
  update();
})();

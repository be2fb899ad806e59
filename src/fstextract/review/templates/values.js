// From a path through a form's transducer to its values, as grammar/compile/form.py and values/dates.py do it.

const CLOSE_TAG = 0xf0000;
const YEARS_AHEAD = 10;

const padded = (number, width) => String(number).padStart(width, "0");

function fill(template, groups) {
  const slot = /\{([\p{L}\p{N}_][\p{L}\p{N}_-]*)(?::0(\d\d?))?\}/gu;
  return template.replace(slot, (_, name, width) => padded(groups.get(name) ?? "", width ?? 0));
}

function decode(form, output) {
  const groups = new Map(), open = [];
  let text = "", isFallback = false;
  for (const symbol of output) {
    const tag = symbol.codePointAt(0) - CLOSE_TAG;
    if (tag < 0) text += symbol;
    else if (tag > 0) open.push([form.marks[tag - 1], text.length]);
    else {
      const [mark, start] = open.pop();
      if ("group" in mark) groups.set(mark.group, text.slice(start));
      else if ("template" in mark) text = text.slice(0, start) + fill(mark.template, groups);
      else isFallback = true;
    }
  }
  return { text, groups, isFallback };
}

function centuries(short, month, day, years) {
  if (years.span) {
    const [first, last] = years.span;
    return Array.from({ length: last - first + 1 }, (_, back) => last - back).filter((year) => year % 100 === short);
  }
  const today = new Date(), isToCome = month * 100 + day > (today.getMonth() + 1) * 100 + today.getDate();
  const last = today.getFullYear() + (years.past ? -isToCome : YEARS_AHEAD);
  return [last - ((last - short) % 100)];
}

function dates(groups, years) {
  const written = [groups.get("year") ?? "", groups.get("month") ?? "", groups.get("day") || "1"];
  if (!written.every((number) => /^\d{1,4}$/.test(number))) return [{ groups, fault: "it is not a date" }];
  const [given, month, day] = written.map(Number);
  const full = written[0].length <= 2 ? centuries(given, month, day, years) : [given];
  if (!full.length) return [{ groups, fault: "the year is outside the range of years" }];
  return full.map((year) => {
    const dated = new Map(groups).set("year", padded(year, 4)).set("month", padded(month, 2)), date = new Date(0);
    if (groups.get("day")) dated.set("day", padded(day, 2));
    date.setUTCFullYear(year, month - 1, day);
    const isReal = year > 0 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
    return { groups: dated, fault: isReal ? null : "there is no such day in the calendar" };
  });
}

function faultOf(form, value, groups) {
  for (const [group, lowest, highest] of form.ranges) {
    const text = group ? groups.get(group) : value, number = Number(text?.replace(",", "."));
    if (text && !(/^[-+]?\d+([.,]\d+)?$/.test(text) && lowest <= number && number <= highest)) {
      return `the ${group ?? "value"} is not a number from ${lowest} to ${highest}`;
    }
  }
  return passesCheck(form, groups.get("checked") ?? value) ? null : "the check digit is wrong";
}

function valuesOf(form, output, cost) {
  const { text, groups: found, isFallback } = decode(form, output);
  return (form.years ? dates(found, form.years) : [{ groups: found }]).map(({ groups, fault }) => {
    const date = form.years && ["year", "month", "day"].map((name) => groups.get(name)).filter(Boolean).join("-");
    const value = (form.template ? fill(form.template, groups) : date || text).trim().replace(/ +/g, " ");
    const first = Number(groups.get("first_day")), isRange = date && !form.template && first < Number(groups.get("day"));
    const whole = isRange && !fault ? `${value.slice(0, -2)}${padded(first, 2)}/${value}` : value;
    return { value: whole, cost, isFallback, fault: fault ?? faultOf(form, value, groups) };
  });
}

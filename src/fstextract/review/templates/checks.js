// The check digits of the built-in grammars, by their python-stdnum module.

const digitsOf = (text) => [...text.replace(/\D/g, "")].map(Number);
const compact = (text) => text.toUpperCase().replace(/[^0-9A-Z]/g, "");
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const mod97 = (text) => Number(BigInt([...text].map((symbol) => parseInt(symbol, 36)).join("")) % 97n);

function luhn(text) {
  const doubled = digitsOf(text).reverse().map((digit, place) => digit * (1 + (place % 2)));
  return sum(digitsOf(doubled.join(""))) % 10 === 0;
}

const FISCAL_ODD = [1, 0, 5, 7, 9, 13, 15, 17, 19, 21, 2, 4, 18, 20, 11, 3, 6, 8, 12, 14, 16, 10, 22, 25, 24, 23];

const CHECKS = new Map(Object.entries({
  luhn,
  "iso7064.mod_97_10": (code) => mod97(code) === 1,
  iban: (code) => mod97(code.slice(4) + code.slice(0, 4)) === 1,
  "us.rtn": (code) => sum(digitsOf(code).map((digit, place) => digit * [3, 7, 1][place % 3])) % 10 === 0,
  "fr.nir": (code) => 97 - mod97(code.slice(0, 13).replace("2A", "19").replace("2B", "18")) === Number(code.slice(13)),
  "fr.siret": (code) => {
    const isPostOffice = code.startsWith("356000000") && code !== "35600000000048";
    return luhn(code.slice(0, 9)) && (isPostOffice ? sum(digitsOf(code)) % 5 === 0 : luhn(code));
  },
  "it.codicefiscale": (code) => {
    if (code.length === 11) return luhn(code);
    const ranks = [...code].map((symbol) => (/\d/.test(symbol) ? Number(symbol) : parseInt(symbol, 36) - 10));
    return sum(ranks.slice(0, -1).map((rank, place) => (place % 2 ? rank : FISCAL_ODD[rank]))) % 26 === ranks.at(-1);
  },
}));

/** As WeightedSum in grammar/values/checks.py. */
function passesSum({ weights, modulus, from_right: isFromRight, symbols, remainder, keys }, code) {
  const summed = [...(keys ? code.slice(0, -1) : code)];
  const worths = (isFromRight ? summed.reverse() : summed).map((symbol) => symbols.indexOf(symbol));
  const total = sum(worths.map((worth, place) => worth * weights[place % weights.length]));
  const left = ((total % modulus) + modulus) % modulus;
  return worths.length > 0 && !worths.includes(-1) && (keys ? keys[left] === code.at(-1) : left === remainder);
}

const canRunCheck = (form) => !form.check || Boolean(form.sum) || CHECKS.has(form.check);

/** True also for a check that this page doesn't know. */
function passesCheck(form, text) {
  return form.sum ? passesSum(form.sum, compact(text)) : CHECKS.get(form.check)?.(compact(text)) ?? true;
}

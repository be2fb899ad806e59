"""Plans by their options, for workers whose files don't all share one."""

from fstextract.pipeline import Options, Plan, resolve

KEPT = 8


class Plans:
    """Builds each when it is first needed, and keeps those last used. A forked worker inherits what is built."""

    def __init__(self, default: Plan | None = None) -> None:
        self._default = default
        self._built: dict[str, Plan] = {}

    def of(self, options: Options | None) -> Plan:
        if self._default and options in (None, self._default.options):
            return self._default
        options = options or Options()
        plan = self._built.pop(key := repr(options), None) or self._resolve(options)
        self._built = dict([*self._built.items(), (key, plan)][-KEPT:])
        return plan

    def _resolve(self, options: Options) -> Plan:
        plans = filter(None, [self._default, *self._built.values()])
        return resolve(options, next((each.model for each in plans if each.options.model == options.model), None))

"use strict";
{% for script in ("checks", "values", "grammar", "work", "items", "places", "rules", "view", "ink", "queue", "grid", "editor", "saving", "actions", "input") %}
{% include script ~ ".js" %}

{% endfor %}

{# For a table that a command makes later. Until then its mart has its columns, and no rows. #}
{% macro source_or_empty(table, columns) %}
  {%- set relation = source('bidlake', table) -%}
  {%- if execute and load_relation(relation) is none -%}
    (SELECT {% for name, type in columns.items() %}CAST(NULL AS {{ type }}) AS {{ name }}{{ ', ' if not loop.last }}{% endfor %} WHERE false)
  {%- else -%}
    {{ relation }}
  {%- endif -%}
{% endmacro %}

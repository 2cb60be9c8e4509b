"""What the pages of runs and datasets show of their approval."""

from django import template

from actuarial_site.closing import approval

register = template.Library()
register.filter("locking_run", approval.locking_run)
register.filter("may_be_withdrawn_by", approval.may_withdraw)

from django.urls import include, path

from ballots.voters import views as voters
from ballots.voters.codes import views as codes
from ballots.voters.email import views as email_voters

_tabs = [
    path("voters/", voters.voters, name="voters"),
    path("voters/codes/<int:number>/", codes.batch_page, name="code-batch"),
    path("voters/codes/<int:number>/codes.csv", codes.download, name="codes-csv"),
    path("voters/codes/<int:number>/slips/", codes.slips, name="code-slips"),
    path("voters/codes/<int:number>/withdraw/", codes.withdraw_batch, name="withdraw-codes"),
    path("voters/delivery/", email_voters.delivery, name="delivery"),
    path("voters/remind/", email_voters.remind, name="remind-voters"),
    path("voters/resend/", email_voters.send_again, name="resend-failed"),
    path("voters/clear/", email_voters.clear, name="clear-voters"),
    path("voters/erase/", email_voters.erase, name="erase-addresses"),
    path("voters/<int:voter_id>/resend/", email_voters.send_again, name="resend-link"),
    path("voters/<int:voter_id>/remove/", email_voters.remove, name="remove-voter"),
]

urlpatterns = [
    path("organize/c/<slug:slug>/", include(_tabs)),
]

from django.urls import include, path, re_path

from ballots.imports import views as imports
from ballots.imports.job_lists import views as job_lists
from ballots.models import Use
from ballots.paper import views as paper
from ballots.presentation import public_views
from ballots.presentation import views as pictures
from ballots.setup import views as setup
from ballots.setup.drafts import job_views
from ballots.setup.drafts import views as drafts
from ballots.setup.lifecycle import review_views
from ballots.setup.lifecycle import views as lifecycle
from ballots.setup.translations import views as translations
from ballots.team import views as team
from ballots.team.accounts import views as accounts
from ballots.voters import views as voters
from ballots.voters.codes import views as codes
from ballots.voters.email import views as email
from ballots.voting import short_links
from ballots.voting import views as voting

_one_consultation = [
    path("", drafts.manage, name="manage"),
    path("settings/", drafts.edit_settings, name="settings"),
    path("example/", drafts.example, name="example-schedule"),
    path("preview/", drafts.preview, name="preview"),
    path("jobs/", job_views.add, name="add-job"),
    path("jobs/<int:job_id>/", job_views.change, name="change-job"),
    path("jobs/<int:job_id>/remove/", job_views.remove, name="remove-job"),
    path("delete/", setup.delete, name="delete"),
    path("duplicate/", setup.duplicate, name="duplicate"),
    path("paper/expect/", setup.expect_paper, name="expect-paper"),
    path("translations/", translations.translations, name="translations"),
    path("turnout/", lifecycle.turnout, name="turnout"),
    path("qr.png", lifecycle.qr_code, name="qr-code"),
    path("log/", lifecycle.action_log, name="log"),
    path("deadline/", lifecycle.extend_deadline, name="extend-deadline"),
    path("draft/", lifecycle.return_to_draft, name="return-to-draft"),
    path("open/", review_views.open_vote, name="open"),
    path("close/", review_views.close, name="close"),
    path("count/", review_views.start_count, name="start-count"),
    path("pictures/", pictures.overview, name="pictures"),
    path("pictures/cover/", pictures.edit, {"use": Use.COVER}, name="cover-picture"),
    path("pictures/map/", pictures.edit, {"use": Use.MAP}, name="map-picture"),
    path("pictures/pins/", pictures.pins, name="pins"),
    path("pictures/<int:job_id>/", pictures.edit, {"use": Use.JOB}, name="job-picture"),
    path("paper/", paper.paper_tab, name="paper"),
    path("paper/ballot/", paper.printable, name="paper-ballot"),
    path("paper/<int:sheet>/", paper.correct, name="correct-sheet"),
    path("paper/<int:sheet>/withdraw/", paper.withdraw, name="withdraw-sheet"),
    path("team/", team.members, name="team"),
    path("team/<int:member_id>/role/", team.change_role, name="change-role"),
    path("team/<int:member_id>/remove/", team.remove_member, name="remove-member"),
    path("team/invitations/<int:invitation_id>/revoke/", team.revoke_invitation, name="revoke-invitation"),
    path("voters/", voters.voters, name="voters"),
    path("voters/codes/<int:number>/", codes.batch_page, name="code-batch"),
    path("voters/codes/<int:number>/codes.csv", codes.download, name="codes-csv"),
    path("voters/codes/<int:number>/slips/", codes.slips, name="code-slips"),
    path("voters/codes/<int:number>/withdraw/", codes.withdraw_batch, name="withdraw-codes"),
    path("voters/delivery/", email.delivery, name="delivery"),
    path("voters/remind/", email.remind, name="remind-voters"),
    path("voters/resend/", email.send_again, name="resend-failed"),
    path("voters/clear/", email.clear, name="clear-voters"),
    path("voters/erase/", email.erase, name="erase-addresses"),
    path("voters/<int:voter_id>/resend/", email.send_again, name="resend-link"),
    path("voters/<int:voter_id>/remove/", email.remove, name="remove-voter"),
    path("jobs/import/", job_lists.job_import, name="import-jobs"),
    path("jobs/list.csv", job_lists.job_export, name="export-jobs"),
    path("imports/", imports.file_list, name="imports"),
    path("imports/<int:file_id>/", imports.file_page, name="import"),
    path("imports/<int:file_id>/remove/", imports.remove, name="remove-import"),
]
_organize = [
    path("", setup.consultation_list, name="organize"),
    path("new/", setup.new_consultation, name="new-consultation"),
    path("from-file/", imports.from_file, name="from-file"),
    path("join/", accounts.join, name="join"),
    path("accounts/", accounts.organizers, name="organizers"),
    path("accounts/<int:user_id>/close/", accounts.close_account, name="close-account"),
    path("invitations/<int:invitation_id>/revoke/", accounts.revoke_invitation, name="revoke-organizer"),
]

urlpatterns = [
    path("", public_views.home, name="home"),
    path("c/<slug:slug>/", public_views.consultation_page, name="consultation"),
    path("c/<slug:slug>/vote/", voting.vote, name="vote"),
    path("c/<slug:slug>/receipt/", voting.receipt, name="receipt"),
    path("c/<slug:slug>/return/", voting.come_back, name="come-back"),
    path("c/<slug:slug>/forget/", voting.forget, name="forget"),
    # People copy these from a slip, some with the caps lock on.
    re_path(r"^[vVｖＶ]/(?P<ending>[^/]+)/$", short_links.short_link, name="short-link"),
    path("pictures/<uuid:picture_id>/<slug:size>.jpg", pictures.picture_file, name="picture"),
    path("organize/c/<slug:slug>/", include(_one_consultation)),
    path("organize/", include(_organize)),
]

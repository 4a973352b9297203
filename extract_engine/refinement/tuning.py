from types import SimpleNamespace
D=dict(S=32,ctx=.15,ks=1.,floor=-2.,v0=.5,nu=3.,nu0=1.,vmin=.04,pen=.2,p0=1.,p3=2.2,pg=1.,stay=1.,
 it=6,frac=.5,frac0=.6,rel=.5,rel0=.3,red=.5,drift=2.,tol=.15,tol0=.3,rs=1.5,wl=1.,ws=1.,wr=1.,wa=0.,wd=0.,rfl=.03,ctxw=1.,ramp=.05,
 ns=3,lns=2,top=5,sv=.5,ext=.5,th=.25,lp=2.,llp=.5,lth=.25,lmin=.6,lmax=1.4,uit=5,lit=4,cap=1.5,ufrac=.55,ufrac0=.65,ivm=.06,act=.25,gq=.5,mq=.3,onset=.05,offset=0.,sidle=.5,
 mfrac=.1,xfrac=.75,mw=.1,ratio=1.4,struct=1.,szero=2.5,sw=2.,chance=0.,chance0=0.,fine=1.,fpen=.05,fr=3.,look=.85,shr=1.,lenp=0.,oi=1.,gi=1.,lsm=.107,
 rk=1,lk=1,msc=.35,mnet=1.2,mgap=.4,mlsd=.5,mhole=.75,minv=.3, polish=2,pit=4,pkeep=.5, base=0., exlo=.4,exhi=2.5, tile=.75,cb=.5,cn=0.,early=2,uearly=2,conv=.6,ufrac1=.65,lact=.25,sg=1.,sc0=1.5,grow=2.,g0=2,d0=.3,d1=1.,dex=.08,near=.2,ugrow=2.,sstr=4,kappa=1.5,cg=0.,tol2=.3,exw=0.,dearly=0.)
P=SimpleNamespace(**D)
